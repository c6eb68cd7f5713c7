//! One network in every format.

use crate::market::file;
use ingest::{EdgeList, Options, Weights, read_edges};

fn read(text: &str, weights: Weights) -> Result<EdgeList, String> {
    let mut options = Options::default();
    options.weights = weights;
    read_edges(&file("n.txt", text), &options).map_err(|error| error.to_string())
}

/// Links of 0.5 from the first node to the second, and of 0.25 from the second to the third.
const FORMS: [(&str, Option<bool>); 20] = [
    ("Exposures\n\n0 0.5 0\n0 0 0.25\n0 0 0\n", Some(true)),
    ("0;0,5;0\n0,5;0;0,25\n0;0,25;0\n", Some(false)),
    (",a,b,c\na,1,0.5,0\nb,0.5,1,0.25\nc,0,0.25,1\n", Some(false)),
    ("Ticker,a,b,c\nc,0,0,0\na,0,0.5,0\nb,0,0,0.25\n", Some(true)),
    ("\"a\" \"b\" \"c\"\n\"a\" 0 0.5 0\n\"b\" 0 0 0.25\n\"c\" 0 0 0\n", Some(true)),
    ("a,b,c\n0,0.5,0\n0,0,0.25\n0,0,0\n", Some(true)),
    (",0,1,2\n0,1,0.5,0\n1,,1,0.25\n2,,,1\n", Some(false)),
    (",,0\na,a,1\na,b,0.5\na,c,0\nb,a,0.5\nb,b,1\nb,c,0.25\nc,a,0\nc,b,0.25\nc,c,1\n", Some(false)),
    (
        "%%MatrixMarket matrix coordinate real general\n% note\n3 3 2\n1 2 0.5\n2 3 .25\n",
        Some(true),
    ),
    ("%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n0.5\n0\n0\n0\n0.25\n0\n", Some(true)),
    ("*Vertices 3\n1 \"a b\" 0.1 0.2\n*Arcs\n1 2 0.5 c Blue\n2 3 0.25\n*Edges\n", Some(true)),
    ("*Network x\n*Vertices 3\n*Matrix\n0 0.5 0\n0 0 0.25\n0 0 0\n", Some(true)),
    ("% sym posweighted\n1\t2\t0.5\t1000\n2\t3\t0.25\t1001\n", Some(false)),
    ("# Directed graph: x.txt\n# FromNodeId\tToNodeId\n1\t2\t0.5\n2\t3\t0.25\n", Some(true)),
    (
        "Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,0.5\n2,3,Undirected,1,,0.25\n",
        Some(false),
    ),
    ("a b {'colour': 'red', 'weight': 0.5}\nb c {'weight': np.float64(0.25), 'x': 1}\n", None),
    ("from,to,year,loan\na,b,2020,0.5\nb,c,2020,0.25\n", None),
    (
        "<graphml><key id='d0' for='edge' attr.name='weight'><default>0.25</default></key><graph edgedefault='directed'>\n\
        <edge source='a' target='b'><data key='d1'>7</data><data key='d0'>0.5</data></edge><edge source='b' target='c'/></graph></graphml>",
        Some(true),
    ),
    (
        "<gexf><graph><edges><edge source='0' target='1' weight='0.5'/><edge source='1' target='2' weight='0.25'/></edges></graph></gexf>",
        Some(false),
    ),
    (
        "Creator \"x\"\ngraph\n[ directed 1 node [ id 1 label \"a ] b\" ] edge [source 1 target 2 value 0.5] edge [ source 2 target 3 weight 0.25 ] ]",
        Some(true),
    ),
];

#[test]
fn each_form_gives_the_links_and_their_direction() {
    for (text, directed) in FORMS {
        let list = read(text, Weights::Keep).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            (list.nodes, list.edges, list.directed),
            (3, vec![(0, 1, 0.5), (1, 2, 0.25)], directed),
            "{text}"
        );
        assert!(list.weights.is_some(), "{text}");
        // No file that is cut short makes a reader panic.
        (0..text.len()).for_each(|end| _ = read(&text[..end], Weights::Scale));
    }
}

#[test]
fn weights_are_scaled_or_ignored() {
    let weights = |rule| {
        read("1 2 3\n2 3 12\n3 1 -6\n", rule)
            .unwrap()
            .edges
            .iter()
            .map(|edge| edge.2)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [Weights::Keep, Weights::Scale, Weights::Ignore].map(weights),
        [vec![3.0, 12.0, -6.0], vec![0.25, 1.0], vec![1.0; 3]]
    );
}

#[test]
fn an_undirected_link_among_arcs_goes_both_ways() {
    let list = read("*Vertices 4\n*Arcs\n1 2\n*Edges\n2 3\n", Weights::Keep).unwrap();
    assert_eq!((list.nodes, list.edges), (4, vec![(0, 1, 1.0), (1, 2, 1.0), (2, 1, 1.0)]));
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "cut short"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3"),
        ("<graphml><graph>\n<edge source='a' target='b'/>", "cut short"),
        ("from,to,a,b\nx,y,1,2\n", "which of `a`, `b` is the weight"),
        ("0 1 0 0 1\n1 0 1 0 0\n", "neither an edge list nor a square matrix"),
    ] {
        assert!(read(text, Weights::Keep).unwrap_err().contains(cause), "{text}");
    }
}
