//! `convolve`, `sumset` and `three-sum`.

use std::ops::RangeInclusive;
use std::time::Instant;

use num_traits::ToPrimitive;
use starshift::table::plain::Integers;
use starshift::{BigInt, convolution};

use super::job::Job;
use super::outcome::Outcome;
use crate::args::{Convolve, Roles};
use crate::failure::Failure;

/// The indices and elements that the library takes.
const INDICES: RangeInclusive<i128> = -(1 << 125) + 1..=(1 << 125) - 1;

type Entry = (i128, BigInt);

pub fn convolve(job: &Job, args: &Convolve) -> Result<Outcome, Failure> {
    let (x, y) = (read_vector(job, 0, &args.roles)?, read_vector(job, 1, &args.roles)?);
    let wanted = args.at.as_ref().map(|_| read_set(job, 2, &args.roles, "index")).transpose()?;
    job.printer.header(["index", "value"]);
    let entries = match (wanted, args.cyclic) {
        (None, None) => convolution::convolve(&x, &y, &job.options)?,
        (None, Some(modulus)) => convolution::convolve_cyclic_wide(&x, &y, modulus, &job.options)?,
        (Some(wanted), modulus) => {
            let values = match modulus {
                None => convolution::convolve_at(&x, &y, &wanted, &job.options)?,
                Some(modulus) => {
                    convolution::convolve_cyclic_wide_at(&x, &y, &wanted, modulus, &job.options)?
                }
            };
            wanted.into_iter().zip(values).collect()
        }
    };
    job.printer.rows(entries, |fields, (index, value)| {
        fields.key("index").integer(index);
        match value.to_i128() {
            Some(short) => fields.key("value").integer(short),
            None => fields.key("value").literal(&value.to_string()),
        }
    });
    Ok(Outcome::Success)
}

pub fn sumset(job: &Job, roles: &Roles) -> Result<Outcome, Failure> {
    let set = |index| read_set(job, index, roles, "element");
    let (a, b) = (set(0)?, set(1)?);
    job.printer.header(["sum", "count"]);
    job.printer.rows(convolution::sumset(&a, &b, &job.options)?, |fields, (sum, count)| {
        fields.key("sum").integer(sum);
        fields.key("count").integer(count);
    });
    Ok(Outcome::Success)
}

pub fn three_sum(job: &Job, roles: &Roles) -> Result<Outcome, Failure> {
    let set = |index| read_set(job, index, roles, "element");
    let [a, b, c] = [set(0)?, set(1)?, set(2)?];
    job.printer.header(["set", "element", "count"]);
    for (name, counts) in
        ["A", "B", "C"].into_iter().zip(starshift::three_sum::count(&a, &b, &c, &job.options)?)
    {
        job.printer.rows(counts, |fields, (element, count)| {
            fields.key("set").word(name);
            fields.key("element").integer(element);
            fields.key("count").integer(count);
        });
    }
    Ok(Outcome::Success)
}

/// The entries by ascending index. The library adds up those that share one.
fn read_vector(job: &Job, file: usize, roles: &Roles) -> Result<Vec<Entry>, Failure> {
    let start = Instant::now();
    let (mut table, [index, value]) = job.open_with(file, roles, ["index", "value"])?;
    let mut entries = table.read(&[index, value], &mut |row, entries| {
        let at = row.integer(index, INDICES)?;
        let big = row.number(value)?.to_big_integer().map_err(|flaw| row.flaw(value, flaw, "an integer"))?;
        row.holds(big.bits() / 8);
        entries.push((at, big));
        Ok(())
    })?;
    entries.sort_unstable_by_key(|(index, _)| *index);
    let repeated = entries.windows(2).filter(|pair| pair[0].0 == pair[1].0).count();
    job.report(start, &table, &[index, value], repeated);
    Ok(entries)
}

/// The distinct elements, ascending.
fn read_set(job: &Job, file: usize, roles: &Roles, role: &str) -> Result<Vec<i128>, Failure> {
    let start = Instant::now();
    let (mut table, [column]) = job.open_with(file, roles, [role])?;
    let mut set = table.read_fast(&[column], &Integers, &mut |row, set| {
        row.integer(column, INDICES).map(|element| set.push(element))
    })?;
    let rows = set.len();
    set.sort_unstable();
    set.dedup();
    job.report(start, &table, &[column], rows - set.len());
    Ok(set)
}
