//! `convolve`, `sumset` and `three-sum`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use num_traits::ToPrimitive;
use starshift::{BigInt, convolution};

use super::{Job, Outcome};
use crate::args::{Convolve, Roles};
use crate::failure::Failure;
use crate::print::Fields;
use crate::read::number::Flaw;
use crate::read::plain::Integers;
use crate::read::{Row, Table};

/// The indices and elements that the library takes.
const INDICES: RangeInclusive<i128> = -(1 << 125) + 1..=(1 << 125) - 1;

type Entry = (i128, BigInt);

pub fn convolve(job: &Job, args: &Convolve) -> Result<Outcome, Failure> {
    let (x, y): (Vec<Entry>, Vec<Entry>) =
        (read_vector(job, 0, &args.roles)?, read_vector(job, 1, &args.roles)?);
    let wanted: Option<Vec<i128>> =
        args.at.as_ref().map(|_: &PathBuf| read_set(job, 2, &args.roles, "index")).transpose()?;
    job.printer.header("index,value");
    let entries: Vec<Entry> = match (wanted, args.cyclic) {
        (None, None) => convolution::convolve(&x, &y, &job.options)?,
        (None, Some(modulus)) => convolution::convolve_cyclic(&x, &y, modulus, &job.options)?,
        (Some(wanted), modulus) => {
            let values: Vec<BigInt> = match modulus {
                None => convolution::convolve_at(&x, &y, &wanted, &job.options)?,
                Some(modulus) => convolution::convolve_cyclic_at(&x, &y, &wanted, modulus, &job.options)?,
            };
            wanted.into_iter().zip(values).collect()
        }
    };
    job.printer.rows(entries, |fields: &mut Fields, (index, value): Entry| {
        fields.key("index").integer(index);
        match value.to_i128() {
            Some(short) => fields.key("value").integer(short),
            None => fields.key("value").literal(&value.to_string()),
        }
    });
    Ok(Outcome::Success)
}

pub fn sumset(job: &Job, roles: &Roles) -> Result<Outcome, Failure> {
    let set = |index: usize| read_set(job, index, roles, "element");
    let (a, b): (Vec<i128>, Vec<i128>) = (set(0)?, set(1)?);
    job.printer.header("sum,count");
    job.printer.rows(
        convolution::sumset(&a, &b, &job.options)?,
        |fields: &mut Fields, (sum, count): (i128, u64)| {
            fields.key("sum").integer(sum);
            fields.key("count").integer(count);
        },
    );
    Ok(Outcome::Success)
}

pub fn three_sum(job: &Job, roles: &Roles) -> Result<Outcome, Failure> {
    let set = |index: usize| read_set(job, index, roles, "element");
    let [a, b, c]: [Vec<i128>; 3] = [set(0)?, set(1)?, set(2)?];
    job.printer.header("set,element,count");
    for (name, counts) in
        ["A", "B", "C"].into_iter().zip(starshift::three_sum::count(&a, &b, &c, &job.options)?)
    {
        job.printer.rows(counts, |fields: &mut Fields, (element, count): (i128, u64)| {
            fields.key("set").word(name);
            fields.key("element").integer(element);
            fields.key("count").integer(count);
        });
    }
    Ok(Outcome::Success)
}

/// The entries by ascending index. The library adds up those that share one.
fn read_vector(job: &Job, file: usize, roles: &Roles) -> Result<Vec<Entry>, Failure> {
    let (mut table, [index, value]): (Table, [usize; 2]) = job.open_with(file, roles, ["index", "value"])?;
    let mut entries: Vec<Entry> =
        table.read(&[index, value], &mut |row: &Row, entries: &mut Vec<Entry>| {
            let at: i128 = row.integer(index, INDICES)?;
            let big: BigInt = row
                .number(value)?
                .to_big_integer()
                .map_err(|flaw: Flaw| row.flaw(value, flaw, "an integer"))?;
            row.holds(big.bits() / 8);
            entries.push((at, big));
            Ok(())
        })?;
    entries.sort_unstable_by_key(|(index, _): &Entry| *index);
    let repeated: usize = entries.windows(2).filter(|pair: &&[Entry]| pair[0].0 == pair[1].0).count();
    job.stage("read", &table.name);
    job.report(&table, &[index, value], repeated, Vec::new());
    Ok(entries)
}

/// The distinct elements, ascending.
fn read_set(job: &Job, file: usize, roles: &Roles, role: &str) -> Result<Vec<i128>, Failure> {
    let (mut table, [column]): (Table, [usize; 1]) = job.open_with(file, roles, [role])?;
    let mut set: Vec<i128> =
        table.read_fast(&[column], &Integers, &mut |row: &Row, set: &mut Vec<i128>| {
            row.integer(column, INDICES).map(|element: i128| set.push(element))
        })?;
    let rows: usize = set.len();
    set.sort_unstable();
    set.dedup();
    job.stage("read", &table.name);
    job.report(&table, &[column], rows - set.len(), Vec::new());
    Ok(set)
}
