//! Roles on their way out and back, through folders and archives.

use super::*;
use crate::cli::{retick, retick_in};
use crate::support::*;
use std::io::{Cursor, Write};

fn roles(workspace: &Workspace) -> Vec<(String, Role)> {
    let mut all: Vec<_> =
        workspace.outline().blocks.into_iter().map(|block| (block.name, block.role)).collect();
    all.sort_by(|a, b| a.0.cmp(&b.0));
    all
}

/// The name and content of each file that `export` writes, in the order of a shell's `*`.
fn folder_of(model: &str, what: &str, format: &str) -> Vec<(String, Vec<u8>)> {
    let folder = tempfile::tempdir().unwrap();
    let outcome = retick_in(folder.path(), &["export", "-", what, "--format", format, "-o", "."], model);
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    let read = |entry: std::fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())
    };
    let mut files: Vec<_> = folder.path().read_dir().unwrap().flatten().map(read).collect();
    files.sort();
    files
}

fn joined(files: &[(String, Vec<u8>)]) -> Workspace {
    let files: Vec<_> = files.iter().map(|(name, bytes)| SourceFile::new(name, bytes, None)).collect();
    open(&convert(&files, &Default::default()).unwrap().text)
}

fn zipped(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn blocks_in_our_own_language_come_back_as_the_same_model() {
    let factory = joined(&folder_of(&case("small-factory"), "--blocks", "tdes"));
    assert_eq!(size(&factory, Stage::Supervisor), [482, 1296]);
    for name in ["small-factory", "cell-deadline-7", "explicit-tick", "pedestrian"] {
        let original = open(&case(name));
        let back = joined(&folder_of(&case(name), "--blocks", "tdes"));
        assert_eq!(roles(&back), roles(&original), "{name}");
        assert_eq!(size(&back, Stage::Supervisor), size(&original, Stage::Supervisor), "{name}");
    }
}

#[test]
fn every_role_survives_every_format_that_reads_whatever_the_names_suggest() {
    let block = |head: &str| format!("{head} {{\ninitial 0\nmarked *\n0 -> 1 : a\n}}\n");
    let heads = ["plant Spec", "plant Supply", "reconfiguration Mode", "spec plant", "spec Buffer"];
    let model = format!("event a prohibitible forcible\n{}", heads.map(block).concat());
    for format in ["tdes", "gen", "ads", "fsm", "xml"] {
        assert_eq!(roles(&joined(&folder_of(&model, "--blocks", format))), roles(&open(&model)), "{format}");
    }
    let losses =
        |format| open(&model).export(Stage::Block(4), format, &mut Vec::new()).unwrap().losses.concat();
    for format in [Format::Fsm, Format::Dot, Format::Tikz] {
        assert!(losses(format).contains("the roles"), "{format:?}");
    }
    assert!(!losses(Format::Gen).contains("the roles"));
}

#[test]
fn local_automata_come_back_as_specs() {
    for format in ["tdes", "gen", "ads", "fsm", "xml"] {
        let model = case("small-factory-untimed");
        let mut files = folder_of(&model, "--blocks", format);
        files.retain(|(name, _)| name.starts_with('M'));
        files.extend(folder_of(&model, "--locals", format));
        assert_eq!(size(&joined(&files), Stage::Supervisor), [12, 24], "{format}");
    }
}

#[test]
fn only_a_whole_word_of_the_name_suggests_a_spec() {
    let role = |name: &str| retick::identify(name, b"1\n\na\t1\t0\n").unwrap().default_role.unwrap();
    for name in ["Supply.fsm", "Inspector.fsm", "specs/M1.fsm", "special.fsm", "Spec.plant.fsm", "setup.fsm"]
    {
        assert_eq!(role(name), Role::Plant, "{name}");
    }
    for name in ["Z1SPEC.fsm", "BUFSPEC.fsm", "sup1.fsm", "mySupervisor.fsm", "Spec1_1.fsm", "M.spec.fsm"] {
        assert_eq!(role(name), Role::Spec, "{name}");
    }
}

#[test]
fn the_command_line_opens_an_archive_within_its_limits() {
    let folder = tempfile::tempdir().unwrap();
    let converted = |bytes: &[u8]| {
        std::fs::write(folder.path().join("all.ZIP"), bytes).unwrap();
        retick_in(folder.path(), &["convert", "all.ZIP"], "")
    };
    let mut files = folder_of(&case("small-factory"), "--blocks", "tdes");
    files.push(("__MACOSX/._M1.tdes".into(), vec![0; 9]));
    let archive = zipped(&files);
    for outcome in [converted(&archive), retick(&["convert", "-"], &archive)] {
        assert_eq!(size(&open(&outcome.out), Stage::Supervisor), [482, 1296]);
    }
    let many: Vec<_> = (0..501).map(|index| (format!("{index}.gen"), Vec::new())).collect();
    for (bytes, status, expected) in [
        (archive[..99].to_vec(), 2, "all.ZIP: this archive is cut off"),
        (zipped(&[("bad.gen".into(), b"<Generator>".into())]), 2, "all.ZIP/bad.gen, line 1"),
        (zipped(&many), 3, "may hold 500 files and 64 MB"),
        (zipped(&[("big.gen".into(), vec![0; 65 << 20])]), 3, "may hold 500 files and 64 MB"),
    ] {
        let refused = converted(&bytes);
        assert!(refused.status == status && refused.err.contains(expected), "{expected}: {}", refused.err);
    }
}
