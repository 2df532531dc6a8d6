//! A mutation fuzzer for the readers, the whole load and validation, on stable Rust.
//!
//! `cargo run --example fuzz -p wythe-validation -- FIRST COUNT FILE…` mutates the files with the seeds from FIRST on.
//! An input that panics or stalls is saved as `fuzz-SEED` in the temporary folder. After an abort, `fuzz-seed` there
//! names the seed; a COUNT of 1 saves its input before it runs. Run it under a cap on memory, such as `prlimit --data`.

use std::io::{Seek, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use wythe_ifc::query::Query;
use wythe_ifc::shapes::{Overlay, Progress, all_shapes, overlay};
use wythe_ifc::{Bodies, Class, Model, UnitSystem};
use wythe_review::bcf::{Archive, Version};
use wythe_review::{clash, diff, ids::Ids, rules};

const STALL: Duration = Duration::from_secs(30);
const ODD_VALUES: &str = "$ * 0 0. -1 -1. 1 2 3 360. 1.E-9 1.E-300 1.E9 1.E30 1.E308 -1.E308 4294967296 9223372036854775807 \
    () (()) '' .T. .F. .U. #0 \"0\" nan. ' ( ) ; /* \\X2\\ \\S\\ < > &";

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB) >> 32) as usize % limit.max(1)
    }
}

/// Mostly swaps one word for a like one, so that the file still parses and the fault reaches the geometry.
fn mutate(original: &[u8], random: &mut Random) -> Vec<u8> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"#._-".contains(byte);
    let mut pieces: Vec<&[u8]> = original.chunk_by(|a, b| in_word(a) && in_word(b)).collect();
    let words: Vec<usize> = (0..pieces.len()).filter(|&at| in_word(&pieces[at][0])).collect();
    let (odd, source): (Vec<_>, _) = (ODD_VALUES.split(' ').map(str::as_bytes).collect(), pieces.clone());
    let kind = |word: &[u8]| if word[0].is_ascii_digit() || word[0] == b'-' { b'0' } else { word[0] };
    for _ in 0..1 + random.below(2 + words.len() / 60) {
        let at = words[random.below(words.len())];
        let mut others = std::iter::repeat_with(|| source[words[random.below(words.len())]]).take(32);
        let like = others.find(|other| kind(other) == kind(source[at])).unwrap_or_default();
        pieces[at] = match random.below(20) {
            0..12 => like,
            12..18 => odd[random.below(odd.len())],
            18 => Class::ALL[random.below(Class::ALL.len())].name().as_bytes(),
            _ => b"",
        };
    }
    let mut bytes = pieces.concat();
    let (at, other) = (random.below(bytes.len()), random.below(bytes.len()));
    match random.below(24) {
        0 => bytes.truncate(at),
        1 if !bytes.is_empty() => bytes[at] = random.below(256) as u8,
        2 => drop(bytes.drain(at.min(other)..at.max(other))),
        3 => bytes.extend_from_within(at.min(other)..at.max(other)),
        _ => {}
    }
    bytes
}

/// Puts a topic, and now and then a model, into an archive, which may be damaged in turn.
fn packed(bytes: Vec<u8>, random: &mut Random) -> Vec<u8> {
    let is_topic = bytes.windows(7).take(200).any(|word| word == b"<Markup");
    if !is_topic && random.below(32) > 0 {
        return bytes;
    }
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let name = if is_topic { "topic/markup.bcf" } else { "model.ifc" };
    zip.start_file(name, zip::write::SimpleFileOptions::default()).expect("the archive is in memory");
    zip.write_all(&bytes).expect("the archive is in memory");
    let mut bytes = zip.finish().expect("the archive is in memory").into_inner();
    for _ in 0..random.below(3) {
        // The headers, at either end, matter most.
        let near = random.below(bytes.len().min(100));
        let at = [near, bytes.len() - 1 - near, random.below(bytes.len())][random.below(3)];
        bytes[at] = random.below(256) as u8;
    }
    bytes
}

fn exercise(bytes: Vec<u8>, random: &mut Random, subject: &Model) {
    let progress = Progress::default();
    if bytes.starts_with(b"PK") {
        _ = Archive::from_bytes(&bytes)
            .map(|archive| [Version::V2_1, Version::V3_0].map(|version| archive.to_bytes(version)));
    } else if bytes.starts_with(b"<ids") {
        _ = Ids::parse(&bytes).map(|ids| ids.check(subject, &progress));
    }
    let Ok(model) = Model::from_bytes("fuzz.ifc", bytes) else { return };
    let (shapes, _) = all_shapes(&model);
    let bodies = Bodies::new(&model, &shapes);
    for entity in model.tree().nodes().map(|node| model.node(node)) {
        let values = entity.property_sets().into_iter().flat_map(|set| set.properties).chain(entity.attribute_rows());
        for property in values {
            property.value.format(UnitSystem::Imperial);
        }
        _ = (entity.materials(), entity.history(), entity.source_fields());
    }
    _ = (model.header(), model.georeference(), model.diagnostics());
    wythe_ifc::CommonFrame::default().place_model(&model, []);
    wythe_validation::validate(&model, &progress);
    match random.below(16) {
        0 => _ = rules::check(&model, &progress).map(|report| report.to_html(&model)),
        1 => _ = clash::Test { clearance: 0.01, ..Default::default() }.run(&[bodies], &progress),
        2..6 => _ = diff::compare(&bodies, &bodies, &progress),
        6 => {
            for node in model.tree().nodes() {
                model.node(node).links();
            }
        }
        7 => _ = Query::parse("wall or storey=a or Width>1m or classification=a").map(|query| query.find(&model)),
        _ => _ = overlay(&model, Overlay::ALL[random.below(Overlay::ALL.len())]),
    }
}

fn save(seed: u64, bytes: &[u8]) {
    let path = std::env::temp_dir().join(format!("fuzz-{seed}"));
    std::fs::write(&path, bytes).expect("the temporary folder can be written");
    eprintln!("saved {}", path.display());
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [first, count, paths @ ..] = arguments.as_slice() else { return Err("expected FIRST COUNT FILE…".into()) };
    let (first, count): (u64, u64) = (first.parse()?, count.parse()?);
    let files = paths.iter().map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    let subject = Model::open(paths.first().ok_or("name a model first; an IDS is checked against it")?)?;

    // The hook also sees the panics that meshing catches.
    let (current, findings) =
        (Arc::new(Mutex::new((first, Vec::new(), Instant::now()))), Arc::new(Mutex::new(Vec::new())));
    let (running, found) = (current.clone(), findings.clone());
    std::panic::set_hook(Box::new(move |panic| {
        let (place, mut found) = (panic.location().map(ToString::to_string), found.lock().unwrap());
        if !found.contains(&place) {
            found.push(place);
            eprintln!("{panic}");
            let (seed, bytes, _) = &*running.lock().unwrap();
            save(*seed, bytes);
        }
    }));
    let running = current.clone();
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(Duration::from_secs(1));
            let (seed, bytes, started) = &*running.lock().unwrap();
            if started.elapsed() > STALL {
                eprintln!("seed {seed} stalled");
                save(*seed, bytes);
                std::process::exit(1);
            }
        }
    });

    let mut log = std::fs::File::create(std::env::temp_dir().join("fuzz-seed"))?;
    for seed in first..first + count {
        let mut random = Random(seed.wrapping_mul(0xD134_2543_DE82_EF95));
        let bytes = packed(mutate(&files[random.below(files.len())], &mut random), &mut random);
        log.rewind().and_then(|()| log.write_all(seed.to_string().as_bytes()))?;
        if count == 1 {
            save(seed, &bytes);
        }
        *current.lock().unwrap() = (seed, bytes.clone(), Instant::now());
        _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| exercise(bytes, &mut random, &subject)));
    }
    let places = findings.lock().unwrap().len();
    println!("{count} inputs, and panics in {places} places");
    if places == 0 { Ok(()) } else { Err("the inputs are saved".into()) }
}
