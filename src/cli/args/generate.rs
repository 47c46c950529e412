//! The man page and shell completions, made from the flags.

use std::io::{self, Write};

use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::values::Artifact;
use super::{Args, EXAMPLES, EXIT_STATUS};

pub(crate) fn render(artifact: Artifact) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    let mut complete = |shell| clap_complete::generate(shell, &mut Args::full_command(), "nearmiss", &mut out);
    match artifact {
        Artifact::Man => man_page(&mut out)?,
        Artifact::CompleteBash => complete(Shell::Bash),
        Artifact::CompleteZsh => complete(Shell::Zsh),
        Artifact::CompleteFish => complete(Shell::Fish),
        Artifact::CompletePowershell => complete(Shell::PowerShell),
    }
    Ok(out)
}

fn man_page(out: &mut dyn Write) -> io::Result<()> {
    let man = Man::new(Args::full_command());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_description_section(out)?;
    man.render_options_section(out)?;
    let mut roff = Roff::new();
    roff.control("SH", ["EXAMPLES"]);
    for (command, what) in EXAMPLES {
        roff.control("TP", []).text([bold(command)]).text([roman(what)]);
    }
    roff.control("SH", ["EXIT STATUS"]).text([roman(EXIT_STATUS)]).to_writer(out)
}
