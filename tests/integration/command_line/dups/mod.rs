//! `sufflex dups`.

mod files;
mod gates;
mod git;
mod languages;
mod reports;
mod services;
mod settings;

use std::fs;

use super::{Folder, copy_folder, repository};

/// Eight lines, and one clone wherever it stands twice.
const LABEL: &str = "\
def label(customer):
    lines = [customer.name.strip(), customer.street.strip()]
    if customer.flat:
        lines.append('Flat ' + customer.flat)
    lines.append(customer.postcode.upper() + ' ' + customer.town)
    if customer.country != HOME:
        lines.append(NAMES[customer.country].upper())
    return ', '.join(lines)
";

/// Another eight lines, with nothing in common with [`LABEL`].
const TOTAL: &str = "\
def total(order, rates):
    result = Decimal(0)
    for line in order.lines:
        price = line.unit_price * line.quantity
        if line.discount:
            price -= price * line.discount / 100
        result += price * (1 + rates[line.tax_class])
    return result.quantize(CENT)
";

const PLACES: &str = "document,start_line,end_line";

/// A folder whose `code` holds these files.
fn project(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        let path = folder.path("code").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn two_copies() -> Folder {
    project(&[("a.py", LABEL), ("b.py", LABEL)])
}
