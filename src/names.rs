//! The names of the public enums' values, by which they are parsed, shown and serialised.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::{
    Algorithm, Alphabet, DocumentKind, Error, InputFormat, Keep, KmerOrder, LcpAlgorithm, Likeness,
    Offsets, RepeatKind, RepeatOrder, Result, SearchMethod, Snap, Strand, TemplateOrder, Tests,
    UniqueOrder, Unit, Within,
};

pub(crate) trait Named: Copy + 'static {
    const NAMES: &[(&str, Self)];
}

fn unknown(given: &str, what: &str, names: &[&str]) -> Error {
    Error::invalid(format!("{given:?} is no {what}; choose from {}", names.join(", ")))
}

macro_rules! names {
    ($($enum:ident, $what:literal: $($value:ident $name:literal),*;)*) => {$(
        impl Named for $enum {
            const NAMES: &[(&str, Self)] = &[$(($name, Self::$value)),*];
        }

        impl FromStr for $enum {
            type Err = Error;

            fn from_str(given: &str) -> Result<Self> {
                let found = Self::NAMES.iter().find(|(name, _)| *name == given);
                found.map(|&(_, value)| value).ok_or_else(|| unknown(given, $what, &[$($name),*]))
            }
        }

        impl fmt::Display for $enum {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(match self {
                    $(Self::$value => $name,)*
                })
            }
        }

        impl Serialize for $enum {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $enum {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
            }
        }
    )*};
}

names! {
    Algorithm, "algorithm": Auto "auto", Sais "sais", DivSufSort "divsufsort", Doubling "doubling",
        Dc3 "dc3", Multikey "multikey", TextbookSais "textbook-sais";
    Alphabet, "alphabet": Dna "dna", Protein "protein";
    DocumentKind, "kind of document": Text "text", Raw "raw", Nucleotides "nucleotides",
        Proteins "proteins", Tokens "tokens";
    InputFormat, "input format": Auto "auto", Text "text", Fasta "fasta", Fastq "fastq",
        Genbank "genbank", Jsonl "jsonl", Csv "csv", Tsv "tsv", Parquet "parquet", Raw "raw";
    Keep, "copy to keep": First "first", None "none";
    KmerOrder, "order of k-mers": Count "count", Text "text";
    LcpAlgorithm, "LCP algorithm": Auto "auto", Kasai "kasai";
    Likeness, "kind of match": Exact "exact", Renamed "renamed", Near "near";
    Offsets, "kind of offsets": Clean "clean", Bytes "bytes", Chars "chars";
    RepeatKind, "kind of repeat": Maximal "maximal", Supermaximal "supermaximal", All "all";
    RepeatOrder, "order of repeats": Length "length", Count "count", Coverage "coverage",
        Position "position", Surprise "surprise";
    SearchMethod, "search method": Auto "auto", Plain "plain", Simple "simple", Super "super",
        Lookup "lookup";
    Snap, "thing to snap to": Word "word", Line "line";
    Strand, "strand": Forward "+", Reverse "-";
    TemplateOrder, "order of templates": Count "count", Rare "rare", Position "position";
    Tests, "place for tests": Last "last", Skip "skip", Mixed "mixed";
    UniqueOrder, "order of unique substrings": Position "position", Length "length";
    Unit, "unit": Char "char", Byte "byte", Word "word", Line "line", Template "template";
    Within, "boundary": Line "line", Sentence "sentence", Paragraph "paragraph";
}
