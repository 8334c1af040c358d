//! Formats that are not read, but that a note can name together with a way in.

use bstr::ByteSlice;

use super::{lines, start};

/// A format, and what to do about it.
#[derive(Clone, Copy, Debug)]
pub(in crate::corpus::read) struct Other {
    pub(in crate::corpus::read) name: &'static str,
    way_in: WayIn,
}

#[derive(Clone, Copy, Debug)]
enum WayIn {
    /// A command that writes the file's text.
    Text(&'static str),
    Sequences(&'static str),
    Advice(&'static str),
}

impl Other {
    pub(in crate::corpus::read) fn advice(self) -> String {
        match self.way_in {
            WayIn::Text(command) => format!("for its text, pipe in the output of `{command}`"),
            WayIn::Sequences(command) => {
                format!("for its sequences, pipe in the output of `{command}`")
            }
            WayIn::Advice(advice) => advice.to_owned(),
        }
    }
}

const SAMTOOLS: WayIn = WayIn::Sequences("samtools fasta FILE");
const SEQRET: WayIn = WayIn::Sequences("seqret -auto -stdout FILE");
const PANDOC: WayIn = WayIn::Text("pandoc -t plain FILE");
const SPREADSHEET: WayIn = WayIn::Advice("save it as CSV, and name a column with --field");

/// A format whose text is not in its bytes, or is there among much else.
pub(in crate::corpus::read) fn binary_format(head: &[u8]) -> Option<Other> {
    use WayIn::*;
    let is_parquet = || memchr::memchr(0, head).is_some();
    let (name, way_in) = match head {
        [b'%', b'P', b'D', b'F', b'-', ..] => ("a PDF file", Text("pdftotext FILE -")),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => zip_format(head),
        [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, ..] => {
            ("a Word or other Office file", Text("antiword FILE"))
        }
        [b'B', b'A', b'M', 1, ..] => ("a BAM file", SAMTOOLS),
        [b'C', b'R', b'A', b'M', 1..=4, ..] => ("a CRAM file", SAMTOOLS),
        [b'B', b'C', b'F', 2 | 4, ..] => ("a BCF file", Text("bcftools view FILE")),
        [0x43, 0x27, 0x41, 0x1A, ..] | [0x1A, 0x41, 0x27, 0x43, ..] => {
            ("a 2bit file", Sequences("twoBitToFa FILE stdout"))
        }
        [b'A', b'B', b'I', b'F', 0, ..] => ("an ABI trace", SEQRET),
        [b'P', b'A', b'R', b'1', ..] if is_parquet() => {
            ("a Parquet file", Advice("--field NAME reads one column of each row"))
        }
        [0x04, 0x22, 0x4D, 0x18, ..] => ("an LZ4 file", Text("lz4 -dc FILE")),
        [0x1F, 0x9D, ..] => ("a file packed by compress", Text("gzip -dc FILE")),
        [b'L', b'Z', b'I', b'P', 1, ..] => ("an lzip file", Text("lzip -dc FILE")),
        [b'7', b'z', 0xBC, 0xAF, ..] => {
            ("a 7z archive", Advice("unpack it with `7z x FILE`, and name the folder"))
        }
        [b'R', b'a', b'r', b'!', 0x1A, ..] => {
            ("a RAR archive", Advice("unpack it with `unrar x FILE`, and name the folder"))
        }
        _ if head.starts_with(b"NCBI.sra") => ("an SRA file", Sequences("fastq-dump -Z FILE")),
        _ if head.starts_with(b"ARROW1\0") => {
            ("an Arrow file", Advice("save it as Parquet, and name a column with --field"))
        }
        _ if head.starts_with(b"SQLite format 3\0") => {
            ("an SQLite database", Text("sqlite3 FILE 'select COLUMN from TABLE'"))
        }
        _ if is_tar(head) => {
            ("a tar archive", Advice("unpack it with `tar -xf FILE`, and name the folder"))
        }
        _ => return None,
    };
    Some(Other { name, way_in })
}

fn zip_format(head: &[u8]) -> (&'static str, WayIn) {
    let has = |part: &str| head.contains_str(part);
    if has("word/") {
        ("a Word file", PANDOC)
    } else if has("xl/workbook") || has("xl/worksheets") || has("xl/_rels") {
        ("an Excel file (xlsx)", SPREADSHEET)
    } else if has("opendocument.spreadsheet") {
        ("a spreadsheet (ods)", SPREADSHEET)
    } else if has("opendocument.text") || has("application/epub") {
        ("a packed document", PANDOC)
    } else {
        ("a zip archive", WayIn::Advice("unpack it with `unzip FILE`, and name the folder"))
    }
}

/// By the checksum of its first header, since the oldest kind has no signature.
fn is_tar(head: &[u8]) -> bool {
    let Some(header) =
        head.get(..512).filter(|header| header[99] == 0 || header[262] == 0 || header[264] == 0)
    else {
        return false;
    };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let field = &header[148..156];
    let stated =
        field.to_str().map(|digits| u32::from_str_radix(digits.trim_matches([' ', '\0']), 8));
    stated.is_ok_and(|stated| stated == Ok(sum(header) - sum(field) + sum(&[b' '; 8])))
}

/// A format of text that holds sequences among other things, or hides its words in markup.
pub(in crate::corpus::read) fn text_format(head: &[u8]) -> Option<Other> {
    use WayIn::*;
    let mut lines = lines(start(head));
    let first = lines.next()?;
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| first.starts_with_str(prefix));
    let (name, way_in) = if starts(&["@HD\t", "@SQ\t", "@RG\t", "@PG\t", "@CO\t"]) || is_sam(first)
    {
        ("a SAM file", SAMTOOLS)
    } else if starts(&["##fileformat=VCF"]) {
        ("a VCF file", Sequences("bcftools consensus -f REFERENCE FILE"))
    } else if starts(&["##gff-version"]) {
        ("a GFF file", Sequences("sed '1,/^##FASTA/d' FILE"))
    } else if starts(&["H\tVN:Z:"]) || is_gfa_segment(first) {
        ("a GFA file", Sequences("gfatools gfa2fa FILE"))
    } else if starts(&["##maf"]) {
        ("a MAF alignment", Sequences(r#"awk '/^s/ {print ">" $2 "\n" $7}' FILE"#))
    } else if starts(&["CLUSTAL ", "MUSCLE ("]) {
        ("a Clustal alignment", SEQRET)
    } else if starts(&["# STOCKHOLM"]) {
        ("a Stockholm alignment", SEQRET)
    } else if starts(&["#NEXUS", "#nexus"]) {
        ("a NEXUS file", SEQRET)
    } else if starts(&["!!NA_", "!!AA_", "PileUp"]) {
        ("a GCG or MSF file", SEQRET)
    } else if is_phylip(first, lines.next()) {
        ("a PHYLIP alignment", SEQRET)
    } else if starts(&["{\\rtf"]) {
        ("an RTF file", Text("pandoc -f rtf -t plain FILE"))
    } else {
        return None;
    };
    Some(Other { name, way_in })
}

fn is_number(field: &[u8]) -> bool {
    !field.is_empty() && field.iter().all(u8::is_ascii_digit)
}

/// A read as `samtools view` writes it, with no header. Its line may be cut short.
fn is_sam(line: &[u8]) -> bool {
    let fields: Vec<_> = line.splitn(11, |&byte| byte == b'\t').collect();
    let is_cigar = |cigar: &[u8]| cigar.iter().all(|byte| b"0123456789MIDNSHP=X*".contains(byte));
    fields.len() >= 10
        && [1, 3, 4, 7].iter().all(|&at| is_number(fields[at]))
        && is_cigar(fields[5])
        && !is_number(fields[5])
}

fn is_gfa_segment(line: &[u8]) -> bool {
    let bases = line.strip_prefix(b"S\t").and_then(|rest| rest.split_str("\t").nth(1));
    bases.is_some_and(|bases| bases.len() > 3 && bases.iter().all(|base| b"ACGTN".contains(base)))
}

/// Two numbers, and then a name and residues.
fn is_phylip(first: &[u8], second: Option<&[u8]>) -> bool {
    let is_residue = |byte: &u8| byte.is_ascii_uppercase() || b"acgtn-?".contains(byte);
    let residues = second.and_then(|line| line.fields().nth(1));
    first.fields().count() == 2
        && first.fields().all(is_number)
        && residues.is_some_and(|block| block.len() >= 4 && block.iter().all(is_residue))
}
