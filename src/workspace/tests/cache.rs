//! Results are right across restarts, whatever happens to the files and to the cache in between.

use std::fs;
use std::io::Write;
use std::sync::Arc;
use std::time::SystemTime;

use tempfile::TempDir;

use super::Fixture;
use super::files::{change, write};
use crate::cache::{Cache, SymbolStore};
use crate::files::read::whole;
use crate::files::stamp::Stamp;
use crate::matcher::Query;
use crate::matcher::tests::random::{Generator, seeds};
use crate::symbols::Table;
use crate::workspace::{Config, Settings, Workspace};

impl Fixture {
    fn with_cache(parent: &TempDir) -> Self {
        let mut fixture = Self::new();
        fixture.cache = Some(Cache::new(parent.path(), u64::MAX));
        fixture
    }

    fn restart(&mut self) {
        self.workspace.close();
        self.workspace = Workspace::start();
        self.open.clear();
    }

    fn wait_until_stored(&self) {
        self.workspace.snapshot(&Default::default());
        self.wait_until(|status| status.is_stored);
    }
}

/// Changes a few bytes of one file in place, or deletes it.
fn damage(fixture: &Fixture, random: &mut Generator) {
    let folders = fixture.cache.as_ref().unwrap().usage().unwrap();
    let files = folders.iter().flat_map(|usage| fs::read_dir(usage.folder.path()).unwrap().flatten());
    let Some(path) = random.rng.choice(Vec::from_iter(files.map(|file| file.path()))) else { return };
    let Ok(mut bytes) = fs::read(&path) else { return };
    let start = random.rng.usize(..=bytes.len());
    bytes[start..].iter_mut().take(random.rng.choice([1, 100, 100_000]).unwrap()).for_each(|byte| *byte &= 0x50);
    // The indexer may have deleted it, and Windows refuses while it is mapped.
    let _ = if random.chance(80) { fs::write(path, bytes) } else { fs::remove_file(path) };
}

#[test]
fn results_are_right_under_changes_damage_and_restarts() {
    let mut restored_bytes = 0;
    for seed in seeds(16) {
        let (mut random, parent) = (Generator::new(seed), TempDir::new().unwrap());
        let (mut fixture, queries) = (Fixture::with_cache(&parent), [random.query(), random.query_across()]);
        (0..25).for_each(|_| write(&mut fixture, &mut random));
        fixture.write("b/filler", &"#; 0123456789\n".repeat(750));
        fixture.set_budget(1 << 30);
        for _ in 0..6 {
            if random.chance(70) {
                fixture.wait_until_stored();
            }
            let restarts = random.chance(60);
            if restarts {
                fixture.restart();
            }
            (0..random.rng.u8(..3)).for_each(|_| change(&mut fixture, &mut random));
            (0..random.rng.u8(..3)).for_each(|_| damage(&fixture, &mut random));
            fixture.set_budget(1 << 30);
            fixture.workspace.snapshot(&Default::default());
            restored_bytes += if restarts { fixture.workspace.status().cached_bytes } else { 0 };
            queries.iter().for_each(|query| _ = fixture.check(query, None, seed));
        }
    }
    assert!(restored_bytes > 10_000 * seeds(16).count() as u64, "{restored_bytes}");
}

#[test]
fn each_root_has_its_own_cache_whatever_the_other_roots() {
    let parent = TempDir::new().unwrap();
    let mut fixture = Fixture::with_cache(&parent);
    for name in ["a/1", "a/m/1", "a/m/2", "a/z", "b/1"] {
        fixture.write(name, &format!("needle in {name}\n{}", "hay and more hay\n".repeat(700)));
    }
    let mut cached_at_start = |roots: &[&str]| {
        fixture.restart();
        let roots = Vec::from_iter(roots.iter().map(|root| fixture.uri(root)));
        let settings = Settings { cache: fixture.cache.clone(), ..Settings::default() };
        fixture.workspace.configure(Config::new(&roots, settings));
        let snapshot = fixture.workspace.snapshot(&Default::default()).unwrap();
        fixture.wait_until_stored();
        fixture.check(&Query::new("neelde"), None, 0);
        snapshot.shards.iter().filter(|shard| shard.is_mapped()).count()
    };
    cached_at_start(&["a", "b"]);
    assert_eq!(cached_at_start(&["b", "a"]), 5);
    assert!(cached_at_start(&["a", "a/m", "b"]) >= 3);
    assert_eq!(cached_at_start(&["a", "a/m", "b"]), 5);
}

#[test]
fn a_read_is_certain_only_once_its_stamp_has_settled_and_while_it_holds() {
    let folder = TempDir::new().unwrap();
    let (path, options) = (folder.path().join("file"), Settings::default().read_options());
    let write = || {
        fs::write(&path, "text").unwrap();
        Stamp::new(&path.metadata().unwrap())
    };
    // On a busy machine the stamp may settle before the read.
    let mut attempts = std::iter::repeat_with(write).map(|stamp| (whole::read_version(&path, stamp, options).1, stamp));
    let (is_certain, stamp) = attempts.find(|(_, stamp)| !stamp.is_settled(SystemTime::now())).unwrap();
    assert!(!is_certain);
    while !stamp.is_settled(SystemTime::now()) {
        std::thread::yield_now();
    }
    assert!(whole::read_version(&path, stamp, options).1);
    write();
    assert!(!whole::read_version(&path, stamp, options).1);
}

#[test]
fn symbols_are_not_stored_again_from_a_damaged_file() {
    let parent = TempDir::new().unwrap();
    let store = SymbolStore::new(Cache::new(parent.path(), u64::MAX).folder(parent.path()), None);
    let (keys, tables) = ([bytemuck::Zeroable::zeroed()], [Arc::new(Table::empty(None))]);
    let name = store.write((&keys, &tables), || true, u64::MAX).unwrap().unwrap();
    let loaded = store.load_all(&[name]).remove(0).unwrap();
    assert!(loaded.file.is_intact());
    let path = fs::read_dir(store.folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .find(|it| it.extension().is_some());
    fs::File::options().append(true).open(path.unwrap()).unwrap().write_all(b"damage").unwrap();
    assert_eq!(store.write((&keys, &tables), || loaded.file.is_intact(), u64::MAX).unwrap(), None);
}
