// File icons for the webview. VS Code offers it none, so they are read from the active icon theme's own files.
import { parse } from "jsonc-parser/lib/esm/main.js";
import * as vscode from "vscode";
import type { FileIcon, IconFont } from "./messages";

type Table = Record<string, string | undefined>;

interface Associations {
  file?: string;
  fileNames?: Table;
  fileExtensions?: Table;
  languageIds?: Table;
}

interface Theme extends Associations {
  light?: Associations;
  highContrast?: Associations;
  fonts?: { id: string; size?: string; src: { path: string }[] }[];
  iconDefinitions?: Record<
    string,
    { iconPath?: string; fontCharacter?: string; fontColor?: string; fontSize?: string; fontId?: string } | undefined
  >;
}

interface Contributions {
  iconThemes?: { id: string; path: string }[];
  languages?: { id: string; extensions?: string[]; filenames?: string[] }[];
}

export interface FileIcons {
  fonts: IconFont[];
  of(name: string): FileIcon | null | undefined;
}

export const PLAIN_ICONS: FileIcons = { fonts: [], of: () => undefined };

/** The folders that the webview may load icons from. */
export function iconThemeFolders(): vscode.Uri[] {
  return vscode.extensions.all.filter((one) => contributions(one).iconThemes).map((one) => one.extensionUri);
}

/** In a remote window the theme may be on the other machine. The icons are then plain. */
export async function loadFileIcons(webview: vscode.Webview): Promise<FileIcons> {
  const id = vscode.workspace.getConfiguration("workbench").get<string | null>("iconTheme");
  if (!id) return { fonts: [], of: () => null };
  for (const extension of vscode.extensions.all) {
    const path = contributions(extension).iconThemes?.find((theme) => theme.id === id)?.path;
    if (!path) continue;
    const file = vscode.Uri.joinPath(extension.extensionUri, path);
    const theme = parse(new TextDecoder().decode(await vscode.workspace.fs.readFile(file))) as Theme;
    return fromTheme(theme, (asset) => webview.asWebviewUri(vscode.Uri.joinPath(file, "..", asset)).toString());
  }
  return PLAIN_ICONS;
}

function fromTheme(theme: Theme, address: (path: string) => string): FileIcons {
  const { kind } = vscode.window.activeColorTheme;
  const isLight = kind === vscode.ColorThemeKind.Light || kind === vscode.ColorThemeKind.HighContrastLight;
  const variant = isLight ? theme.light : kind === vscode.ColorThemeKind.HighContrast ? theme.highContrast : undefined;
  const table = (name: Exclude<keyof Associations, "file">) =>
    new Map(Object.entries({ ...theme[name], ...variant?.[name] }).map(([key, id]) => [key.toLowerCase(), id]));
  const [byName, byExtension, byLanguage] = [table("fileNames"), table("fileExtensions"), table("languageIds")];
  const languages = languagesByName();
  const fonts = theme.fonts ?? [];

  return {
    fonts: fonts.map(({ src }, index) => ({ name: `icons${index}`, address: address(src[0]?.path ?? "") })),
    of(fileName) {
      const name = fileName.toLowerCase();
      // The longest first: `d.ts`, then `ts`.
      const extensions = [...name.matchAll(/\./g)].map(({ index }) => name.slice(index + 1));
      const language = [name, ...extensions.map((one) => `.${one}`)].map((key) => languages.get(key)).find(Boolean);
      const ids = [byName.get(name), ...extensions.map((one) => byExtension.get(one)), byLanguage.get(language ?? "")];
      const icon = theme.iconDefinitions?.[ids.find(Boolean) ?? variant?.file ?? theme.file ?? ""];
      if (icon?.iconPath) return { image: address(icon.iconPath) };
      if (!icon?.fontCharacter) return undefined;
      const font = Math.max(
        fonts.findIndex((one) => one.id === icon.fontId),
        0,
      );
      const character = icon.fontCharacter.replace(/\\([0-9a-f]{1,5})/gi, (_, code: string) =>
        String.fromCodePoint(parseInt(code, 16)),
      );
      return { character, font: `icons${font}`, color: icon.fontColor, size: icon.fontSize ?? fonts[font]?.size };
    },
  };
}

/** Language ids by file name, and by extension with its dot. */
function languagesByName(): Map<string, string> {
  const languages = vscode.extensions.all.flatMap((extension) => contributions(extension).languages ?? []);
  return new Map(
    languages.flatMap(({ id, extensions = [], filenames = [] }) =>
      [...extensions, ...filenames].map((name): [string, string] => [name.toLowerCase(), id]),
    ),
  );
}

function contributions(extension: vscode.Extension<unknown>): Contributions {
  return (extension.packageJSON as { contributes?: Contributions }).contributes ?? {};
}
