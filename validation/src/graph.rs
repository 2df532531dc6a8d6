//! Every reference in a file, both ways. Records are known by their places in the file.

/// A reference, seen from one of its ends.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    /// The record at the other end.
    pub record: u32,
    /// Which of the referrer's values holds it. Those past the 255th count as that one.
    pub place: u8,
}

/// For each record, a run of links: five bytes a link, and four a record.
#[derive(Default)]
pub struct Links {
    /// Where each record's run ends.
    ends: Vec<u32>,
    records: Vec<u32>,
    places: Vec<u8>,
}

impl Links {
    #[inline]
    pub fn push(&mut self, link: Link) {
        self.records.push(link.record);
        self.places.push(link.place);
    }

    /// What is pushed from now on is the next record's.
    #[inline]
    pub fn end_record(&mut self) {
        self.ends.push(self.records.len() as u32);
    }

    #[inline]
    pub fn of(&self, record: u32) -> impl ExactSizeIterator<Item = Link> {
        let start = record.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        let run = start as usize..self.ends[record as usize] as usize;
        self.records[run.clone()].iter().zip(&self.places[run]).map(|(&record, &place)| Link { record, place })
    }

    fn joined(parts: Vec<Self>) -> Self {
        let count = parts.iter().map(|part| part.records.len()).sum();
        assert!(u32::try_from(count).is_ok(), "the file has more than 2³² references");
        let ends = Vec::with_capacity(parts.iter().map(|part| part.ends.len()).sum());
        let mut all = Self { ends, records: Vec::with_capacity(count), places: Vec::with_capacity(count) };
        for part in parts {
            let before = all.records.len() as u32;
            all.ends.extend(part.ends.iter().map(|end| before + end));
            all.records.extend(part.records);
            all.places.extend(part.places);
        }
        all
    }

    /// A counting sort, so each run is in the order of the file.
    fn reversed(&self) -> Self {
        let mut ends = vec![0; self.ends.len()];
        for &target in &self.records {
            ends[target as usize] += 1;
        }
        // Each becomes the start of its run, and grows to the end as the run is filled.
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let (mut records, mut places) = (vec![0; self.records.len()], vec![0; self.records.len()]);
        for referrer in 0..self.ends.len() as u32 {
            for link in self.of(referrer) {
                let end = &mut ends[link.record as usize];
                (records[*end as usize], places[*end as usize]) = (referrer, link.place);
                *end += 1;
            }
        }
        Self { ends, records, places }
    }
}

pub struct Graph {
    /// What each record refers to.
    pub forward: Links,
    /// What refers to each record.
    pub backward: Links,
}

impl Graph {
    /// From the forward links of runs of records, in order.
    pub fn of(parts: Vec<Links>) -> Self {
        let forward = Links::joined(parts);
        Self { backward: forward.reversed(), forward }
    }
}
