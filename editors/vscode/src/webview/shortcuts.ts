export const IS_MAC = navigator.userAgent.includes("Macintosh");

/** Ctrl, or ⌘ on macOS. */
export function hasCommandKey(event: KeyboardEvent): boolean {
  return IS_MAC ? event.metaKey : event.ctrlKey;
}

/** Calls `action` when the letter is pressed with Alt, or with ⌥⌘ on macOS. */
export function onShortcut(letter: string, action: () => void): void {
  document.addEventListener("keydown", (event) => {
    if (!event.altKey || event.ctrlKey || event.shiftKey || event.metaKey !== IS_MAC) return;
    if (event.code !== `Key${letter}`) return;
    // VS Code would also handle the key, and open a menu.
    event.stopPropagation();
    event.preventDefault();
    action();
  });
}
