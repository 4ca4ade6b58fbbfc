use crate::{Folder, numbers};

#[test]
fn convolution_is_full_partial_or_cyclic() {
    let folder = Folder::with(&[
        ("x", "0,1\n5,1\n"),
        ("y", "value;index\n1;0\n-3;5\n2;5\n"),
        ("c", "10\n5\n10\n-4\n"),
    ]);
    assert_eq!(folder.out("convolve x y"), "index,value\n0,1\n10,-1\n");
    assert_eq!(folder.out("convolve x y --at c"), "index,value\n-4,0\n5,0\n10,-1\n");
    assert_eq!(folder.out("convolve x y --cyclic 7"), "index,value\n0,1\n3,-1\n");
    assert_eq!(folder.out("convolve x y --cyclic 7 --at c"), "index,value\n-4,-1\n5,0\n10,-1\n");
}

#[test]
fn a_cyclic_modulus_may_be_as_large_as_an_index() {
    let (largest, half) = (1u128 << 125, 1u128 << 124);
    let folder = Folder::with(&[("x", &format!("1,2\n{half},3\n")), ("c", "0\n-1\n")]);
    let expected = format!("index,value\n0,9\n2,4\n{},12\n", half + 1);
    assert_eq!(folder.out(&format!("convolve x x --cyclic {largest}")), expected);
    assert_eq!(folder.out(&format!("convolve x x --cyclic {largest} --at c")), "index,value\n-1,0\n0,9\n");
    assert_eq!(folder.out("convolve x x --cyclic 18446744073709551616"), "index,value\n0,9\n1,12\n2,4\n");
    for modulus in ["0".to_owned(), (largest + 1).to_string(), "9".repeat(50)] {
        folder.refuses(&format!("convolve x x --cyclic {modulus}"), &["--cyclic", "2^125"]);
    }
}

#[test]
fn values_have_any_size_and_indices_a_limit() {
    let folder = Folder::with(&[("x", "1e30,-1e40\n"), ("far", "0,1\n1e38,1\n"), ("half", "0,1.5\n")]);
    let expected = format!("{{\"index\":2{},\"value\":1{}}}\n", "0".repeat(30), "0".repeat(80));
    assert_eq!(folder.out("convolve x x --format jsonl"), expected);
    folder.refuses("convolve x far", &["far, line 2", "limit"]);
    folder.refuses("convolve x half", &["half, line 1", "not an integer"]);
}

#[test]
fn sumsets_and_triples() {
    let folder =
        Folder::with(&[("a", "1\n2\n2\n"), ("c", "name,n\nminus three,-3\nten,10\n"), ("two", "7,1\n8,2\n")]);
    assert_eq!(folder.out("sumset a a"), "sum,count\n2,1\n3,2\n4,1\n");
    assert_eq!(folder.out("sumset a two --columns auto --columns 2"), folder.out("sumset a a"));
    assert_eq!(
        folder.out("three-sum a a c"),
        "set,element,count\nA,1,1\nA,2,1\nB,1,1\nB,2,1\nC,-3,2\nC,10,0\n"
    );
    assert!(
        folder
            .out("three-sum a a c --format jsonl")
            .starts_with("{\"set\":\"A\",\"element\":1,\"count\":1}\n")
    );
    folder.refuses("sumset a two", &["two", "--columns"]);
}

#[test]
fn the_limit_on_terms_names_its_option() {
    Folder::with(&[("a", &numbers(100))]).refuses("sumset a a --max-terms 10", &["limit", "--max-terms"]);
}

#[test]
fn sparse_wildcards() {
    let folder = Folder::with(&[
        ("p", "0,a\n2,é\n"),
        ("t", "symbol,position\na,4\ne\u{301},6\na,7\né,9\n"),
        ("none", ""),
    ]);
    assert_eq!(folder.out("wildcard p t"), "position\n4\n7\n");
    assert_eq!(folder.out("wildcard p t --pattern-length 4"), "position\n4\n");
    let everywhere = "wildcard none t --pattern-length 1 --text-length 9223372036854775808";
    assert_eq!(folder.out(&format!("{everywhere} --count")), "9223372036854775808\n");
    assert_eq!(folder.out(&format!("{everywhere} --limit 2")), "position\n0\n1\n");
    assert_eq!(folder.run("wildcard p none").status, 1);
    folder.refuses("wildcard none t", &["empty"]);
    folder.refuses("wildcard p t --text-length 9", &["t, line 5", "--text-length"]);
    folder.write("twice", "3,a\n3,b\n");
    folder.refuses("wildcard p twice", &["position 3", "\"a\" and \"b\""]);
}

#[test]
fn symbols_in_a_code_page_need_its_name_only_beside_unicode() {
    let folder = Folder::with(&[("p", "0,ж\n")]);
    folder.write("t", b"0,a\n1,\xe6\n");
    assert_eq!(folder.out("wildcard t t"), "position\n0\n");
    folder.refuses("wildcard p t", &["t, line 2", "--encoding"]);
    assert_eq!(folder.out("wildcard p t --encoding auto --encoding windows-1251"), "position\n1\n");
    folder.refuses("wildcard p t --dense", &["byte 7", "--encoding"]);
}

#[test]
fn dense_wildcards_count_characters() {
    let folder = Folder::with(&[("p", "a*c\r\n"), ("t", "\u{feff}éabca\r\nca*c\n")]);
    assert_eq!(folder.out("wildcard p t --dense"), "position\n1\n4\n7\n");
}

#[test]
fn the_text_has_wildcards_on_request() {
    let folder =
        Folder::with(&[("p", "ab*a"), ("t", "ab**a*c*"), ("sp", "0,a\n1,b\n"), ("st", "0,a\n3,b\n")]);
    assert_eq!(folder.run("wildcard p t --dense").status, 1);
    assert_eq!(folder.out("wildcard p t --dense --text-wildcards"), "position\n0\n2\n4\n");
    assert_eq!(folder.out("wildcard sp st --text-wildcards"), "position\n0\n1\n2\n");
}
