//! Text formats that declare their columns.

use super::super::Settings;
use super::{cells, integers, integers_with, refused};

pub const PDB: &str = "\
HEADER    A TEST
MODEL        1
ATOM      1  CA AHIS B  57    -100.000-200.000-300.000  0.50 10.00           C
ATOM  99999 HD21 ASN A 221A      1.000   2.000   3.000
TER
HETATM    3 CA    CA B 300       4.000   5.000   6.000  1.00 10.00          CA
ENDMDL
";

pub const MMCIF: &str = "\
# a comment
data_test
_struct.title
;A text that holds
loop_
_atom_site.Cartn_x
;
loop_
_atom_site.type_symbol
_atom_site.label_atom_id
_atom_site.label_alt_id
_atom_site.label_comp_id
_atom_site.label_asym_id
_atom_site.label_seq_id
_atom_site.pdbx_PDB_ins_code
_atom_site.Cartn_x
_atom_site.Cartn_y
_atom_site.Cartn_z
_atom_site.auth_seq_id
_atom_site.auth_asym_id
_atom_site.pdbx_PDB_model_num
C 'C1'' A DA E 1 ? 1.0 2.0 3.0 57 B 1 # a remark
N \"N 9\" . DA F 2 A
4.0 5.0 6.0 221 A 1
C CA . DA E 1 ? 7.0 8.0 9.0 57 B 2
#
";

pub const IPAC: &str = "\
\\fixlen = T
|---name--|   y|    x|
|     char| int| real|
|         | pix|  pix|
|     null| -99| null|
 HD 1       20   10.0
 null       -4   30.0
";

const ATOM_NAMES: &str = "chain,resn,resi,atom,altloc,element,x,y,z\n";

#[test]
fn a_pdb_file_gives_the_atoms_of_its_first_model_in_order() {
    let atoms = "B,HIS,57,CA,A,C,-100.000,-200.000,-300.000\n\
                 A,ASN,221A,HD21,,,1.000,2.000,3.000\n\
                 B,CA,300,CA,,CA,4.000,5.000,6.000";
    let second_model = PDB.split_once('\n').unwrap().1;
    assert_eq!(cells(format!("{PDB}{second_model}END\n")), Ok(format!("{ATOM_NAMES}{atoms}")));
    let bare = PDB.lines().nth(3).unwrap();
    assert_eq!(integers(bare), Ok(vec![1, 2, 3]));
    refused(format!("{bare}\n{}\n{bare}\n", &bare[..50]), &["line 2", "ends before"]);
    refused(PDB.replace("HETATM", " HETATM"), &["line 6", "start of its line"]);
}

#[test]
fn an_mmcif_file_gives_the_numbering_of_the_author() {
    assert_eq!(
        cells(MMCIF),
        Ok(format!("{ATOM_NAMES}B,DA,57,C1',A,C,1.0,2.0,3.0\nA,DA,221A,N 9,,N,4.0,5.0,6.0"))
    );
    assert_eq!(
        integers("data_ion\n_atom_site.Cartn_x 1\n_atom_site.Cartn_y 2\n_atom_site.Cartn_z 3\n"),
        Ok(vec![1, 2, 3])
    );
    refused(MMCIF.replace(" 221 ", " "), &["line 25", "damaged"]);
    refused(MMCIF.repeat(2), &["one structure"]);
    refused("data_salt\nloop_\n_atom_site_fract_x\n0.5\n", &["fractional"]);
}

#[test]
fn an_ipac_table_has_its_cells_between_the_bars() {
    assert_eq!(cells(IPAC), Ok("name,y,x\nHD 1,20,10.0\n,-4,30.0".into()));
    assert_eq!(integers("|  x|  y|\n  10  20\n"), Ok(vec![10, 20]));
    refused(IPAC.replace(" -4", "-99"), &["line 7", "masked"]);
    refused(IPAC.replace("20   10.0", "20 1000010.0"), &["line 6", "outside the columns"]);
    refused(&IPAC[..IPAC.len() - 4], &["cut short"]);
    refused("|  x|  y|\n|int|in", &["cut short"]);
}

#[test]
fn extended_xyz_says_where_the_positions_are() {
    for file in [
        "1\nProperties=species:S:1:Z:I:1:pos:R:3\nO 8 4 5 6\n",
        "1\nLattice=\"9 0 0\" properties=\"id:I:1:force:R:3:pos:R:3\" pbc=\"T T T\"\n1 7 7 7 4 5 6\n",
    ] {
        assert_eq!(integers(file), Ok(vec![4, 5, 6]), "{file:?}");
    }
    refused("1\nProperties=species:S:1:pos:R\nO 4 5 6\n", &["line 2", "Properties"]);
    refused("1\nProperties=species:S:1:pos:R:3\nO 8 4 5 6\n", &["line 3", "has 5"]);
}

fn ecsv(entries: &[&str], table: &str) -> String {
    let entries: String =
        entries.iter().map(|entry| format!("# - {}\n", entry.replace('\n', "\n#   "))).collect();
    format!("# %ECSV 1.0\n# ---\n# datatype:\n{entries}# schema: astropy-2.0\n{table}")
}

#[test]
fn ecsv_declares_types_vectors_and_masks() {
    let text = "{name: code, datatype: string, meta: {datatype: int64}}";
    let vector = "name: pos\ndatatype: string\nsubtype: float64[2]";
    let [a, b] = ["{name: a, datatype: int64}", "{name: b, datatype: int64}"];
    assert_eq!(integers(ecsv(&[text, a, b], "code a b\n007 10 20\n")), Ok(vec![10, 20]));
    assert_eq!(integers(ecsv(&[vector, a], "pos a\n[10.0,20.0] 7\n")), Ok(vec![10, 20]));
    refused(ecsv(&[vector, a], "pos a\n[10.0,null] 7\n"), &["\"pos_2\"", "masked"]);
    refused(ecsv(&[a, b], "a b\n\"\" \"\"\n10 20\n"), &["line 8", "masked"]);

    let masked = ecsv(&[a, "{name: a.mask, datatype: bool}", b], "a a.mask b\n8 True 9\n10 False 20\n");
    refused(&masked, &["line 9", "masked"]);
    assert_eq!(
        integers_with(masked.as_bytes(), &Settings { skip_bad_rows: true, ..Settings::default() }),
        Ok(vec![10, 20])
    );
}

#[test]
fn daophot_is_read_if_each_star_has_one_line() {
    assert_eq!(
        integers("#K IRAF = 2\n#N ID XCENTER YCENTER \\\n#F %d %f %f\n#\n1 10 20\n"),
        Ok(vec![10, 20])
    );
}
