//! What a file holds besides the points that are read, and files that other programs accept although they are odd.

use super::super::Settings;
use super::binary::ply;
use super::declared::{MMCIF, PDB};
use super::{cells, doubts, gzip, integers, integers_with, open, refused};

const FRAMES: &str = "1\nfirst\nO 1 2 3\n1\nsecond\nO 4 5 6\n";

#[test]
fn further_models_are_warned_of_and_can_be_chosen() {
    let pdb = format!("{PDB}MODEL        2\n{}\nENDMDL\nEND\n", PDB.lines().nth(3).unwrap());
    for (file, second) in [(FRAMES, [4, 5, 6]), (&pdb, [1, 2, 3]), (MMCIF, [7, 8, 9])] {
        let model = |number| Settings::new().set("model", number).unwrap();
        assert!(doubts(file, Settings::new()).contains("--model"), "{file}");
        assert_eq!(integers_with(file.as_bytes(), &model("1")), integers(file));
        assert_eq!(integers_with(file.as_bytes(), &model("2")), Ok(second.into()));
        assert_eq!(doubts(file, model("1")) + &doubts(file, model("2")), "");
        assert!(integers_with(file.as_bytes(), &model("3")).unwrap_err().contains("Lower --model"));
    }
}

#[test]
fn what_is_declared_and_not_obeyed_is_voiced() {
    let odd_face = String::from_utf8(ply("ascii", false)).unwrap().replace("\n2 0 1 \n", "\n3 0 1\n");
    let remark =
        String::from_utf8(ply("ascii", false)).unwrap().replace("element face", "Made by hand\nelement face");
    for (file, words) in [
        ("1\nLattice=\"9 0 0 0 9 0 0 0 9\" pbc=\"T T T\"\nO 1 2 3\n", "periodic"),
        (&PDB.replace("ENDMDL\n", ""), "may be cut short"),
        (&odd_face, "Only the vertices"),
        (&remark, "remark"),
    ] {
        assert!(doubts(file, Settings::new()).contains(words), "{file}");
    }
}

#[test]
fn odd_files_are_read_as_other_programs_read_them() {
    let ligand = "data_HOH\nloop_\n_chem_comp_atom.comp_id\n_chem_comp_atom.atom_id\n_chem_comp_atom.model_Cartn_x\n\
                  _chem_comp_atom.model_Cartn_y\n_chem_comp_atom.model_Cartn_z\nHOH O 1 2 3\n";
    let padded = [gzip(b"1,2,3\n"), vec![0; 512]].concat();
    for file in [ligand.as_bytes(), &padded, b"1\nwater\n8 1 2 3\n", b",a,b,c\n17,1,2,3\n"] {
        assert_eq!(integers(file), Ok(vec![1, 2, 3]), "{}", file.escape_ascii());
    }
    assert!(cells(PDB.replace("ASN A", "ASNAB")).unwrap().contains("\nAB,ASN,221A"));
}

#[test]
fn raised_letters_mark_the_parts_of_an_angle() {
    let (mut table, _) = open("ra,dec\n05ʰ30ᵐ00ˢ,-05°30′00″\n".as_bytes(), Settings::new()).unwrap();
    let axes = table.sky_axes([0, 1]);
    let read = table.read(&[0, 1], &mut |row, values| {
        axes.iter().try_for_each(|axis| axis.degrees(row).map(|angle| values.push(angle)))
    });
    assert_eq!(read, Ok(vec![82.5, -5.5]));
}

#[test]
fn a_header_cannot_declare_more_than_the_limits() {
    refused("1,".repeat(2_500_000), &["limit"]);
    refused("1,".repeat(1_000_000), &["limit"]);
    // A catalogue with so many columns is not believed, so its header is a comment.
    assert_eq!(integers("#   1 X_IMAGE\n#   99999999 Y_IMAGE\n1 2\n"), Ok(vec![1, 2]));
}

#[test]
fn a_bad_row_is_reported_long_before_a_large_gzip_ends() {
    // The damage at the end would be reported instead, if the file were unpacked that far.
    let member = gzip(&b"1,2\n".repeat(1 << 18));
    let file = [gzip(b"x,y\n1,2\n3,oops\n"), member.repeat(64), b"damage".to_vec()].concat();
    refused(file, &["line 3", "oops"]);
}
