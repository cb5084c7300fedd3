"""Valid inputs to start from, and the words that mutations put into them."""

import io
import re
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
from ogc.dialects.schedule import SETTINGS, Parallelization
from ogc.graphs import Graph
from ogc.graphs.formats.registry import WRITERS
from pyarrow import parquet

ROOT = Path(__file__).parents[2]


def _words(text):
    return [word.strip().encode() for word in re.split(r"\n| {2}", text) if word.strip()]


SMALL_PROGRAM = """element Vertex end element Edge end
type Real = double;
const edges : edgeset{Edge}(Vertex, Vertex, int) = load(argv[1]);
const x : vector{Vertex}(int) = 1;
const y : vector{Vertex}(float) = 0.5;
const flags : vector{Vertex}(bool) = false;
var total : int64 = 0;
var pq : priority_queue{Vertex}(int);
extern func labs(n : int64) -> r : int64;
func test(v : Vertex) -> r : bool
r = x[v] > 0 and not flags[v];
end
func step[c : int](src : Vertex, dst : Vertex, w : int)
var v = dst;
x[dst] min= x[src] + w * c;
end
func main()
var v = 0;
var s = new vertexset{Vertex}(1);
#s1# edges.from(s).to(test).apply(step[2]);
end
"""
STATEMENTS = _words("""
    break;  delete s;  delete x;  delete pq;  print v, "a";  total += v;  y[v] max= 2;  x[v] -= 1;
    flags[v] = true;  v = labs(v);  v = mod(v, 3) / abs(-v);  x = v;  s.addVertex(v);
    s = s.where(test);  startTimer();  print stopTimer();  writeMin(x, v, 0);  total = x.sum();
    v = uint(v) * int64(y[v]);  y[v] = pow(y.max(), 2) + largest(float);  v = atoi(argv[argc]);
    if v < 1 xor test(v) v += 1; elif v == 2 or "a" < "b" v = 0; else total = total + 1; end
    for i in 0:v if i > 2 break; end x[i] += i; end  while test(v) v -= 1; end
    for u, w in edges.transpose().neighbors(v) x[u] = w; end  x = edges.getInDegrees();
    s = edges.withoutEdgesTo(flags).applyModified(step[v], x);  edges.getVertices().apply(test);
    pq = new priority_queue{Vertex}(int)(true, "higher_first", x, v);
    pq = new priority_queue{Vertex}(int)(0, 0, x, 1, 0, 0, -1);
    pq.updatePrioritySum(v, -1, 0);  pq.updatePriorityMin(v, 1);  pq.updatePriority(v, v);
    print pq.finishedVertex(v), pq.getNextPriority(), pq.estimatedSize();
    while not pq.finished() edges.from(pq.dequeueReadySet()).applyUpdatePriority(step[1]); end
""")
DATA_PROGRAM = """element Vertex end element Edge end
include "lib.gt";
type Weight = int;
type Graph = edgeset{Edge}(Vertex, Vertex, Weight);
const K : int = 4;
const edges : Graph = load(argv[1]);
const x : vector{Vertex}(Weight) = 1;
const rows : vector{Vertex}(vector[K](float)) = 0;
const flow : vector{Edge}(int64);
const grid : vector[2](vector[K](int));
var items : list{int} = {1, 2};
var pq : priority_queue{Vertex}(Weight);
func scaled(a : vector[K](float), by : int) -> r : vector[K](float)
a[0] += 1;
return a * by;
end
func visit(v : Vertex)
x[v] max= 0;
end
func step(src : Vertex, dst : Vertex, w : Weight, e : Edge)
var v = dst;
var a : vector[K](float) = rows[src];
pq.updatePrioritySum(dst, -w, pq.getCurrentPriority());
end
export func go(v : Vertex, e : Edge, a : vector[K](float)) -> (g : Graph, out : list{Vertex})
pq = new priority_queue{Vertex}(Weight)(false, "lower_first", x);
while not pq.finished()
var ready = pq.dequeueReadySet();
#s1# edges.from(ready).applyUpdatePriority(step);
end
end
"""
DATA_STATEMENTS = _words("""
    return;  if v > 1 return; end  for i in 0:3 while v < i return; end end  flow[e] += 1;
    flow[e] = flow[e] + v;  rows[v] min= a + 1;  a = scaled(rows[v], 2) / abs(-a);  a = 0;
    for i in 0:K rows[v][i] max= a[i] * 2; end  grid[1] = {1, 2, v, 4};  grid -= grid * v;
    a[v] = grid[v].sum() + sqrt(a).max() + a.size();  for f in a v += f; end  items.append(v);
    v = items.pop();  items[v] min= items.min();  items.clear();  delete items;  x[v] = twice(v);
    for i in items if i > v break; end end  var own : vector[40](vector[3](bool)) = true;
    var nest : list{list{vector[2](uint)}} = {{{1, 2}}, {}}; nest[0][v][1] += 1;
    for u, c, f in edges.neighbors(v) flow[f] -= c; end  writeMin(flow, e, 0);
    items = new list{int}(v, 7);  flow = new vector{Edge}(int64)(1, edges.transpose());
    edges = new Graph(items, {0, v}, {3, 4});  v = pq.dequeueVertex();  print pq.getBestPriority();
""")
ROUND_STATEMENTS = _words("""
    ready.apply(visit);  for u in ready out.append(u); end  return edges, out;
    if pq.getBestPriority() > 3 return new Graph({}, {}, {}), {v}; end
    var sets : list{vertexset{Vertex}} = {edges.apply(is_heavy), ready};
""")
INCLUDED = {
    "lib.gt": """include "deep/inner.gt";
element Edge end
type Weight = int;
func is_heavy(src : Vertex, dst : Vertex, w : Weight) -> heavy : bool return twice(w) > 9; end
func main() #s2# edges.apply(is_heavy); end
schedule:
program->configApplyDirection("s2", "DensePull");
""",
    "deep/inner.gt": "element Vertex end func twice(n : int) -> r : int return 2 * n; end",
    "deep/back.gt": 'include "../fuzzed.gt";',
    "ping.gt": 'include "pong.gt";',
    "pong.gt": 'include "deep/../ping.gt";',
    "broken.gt": "func broken( end",
    "binary.gt": "\0\udcff",
    "empty.gt": "",
}
INCLUDES = [
    b'include "%s";' % name.encode()
    for name in [*INCLUDED, "fuzzed.gt", "missing.gt", "deep", "", "lib.gt/x", "sssp.gt", "n" * 300]
]
TYPES = _words("""
    int  uint  int64  float  double  bool  string  Vertex  Edge  Weight  Graph  list{int}
    vector[K](float)  vector[2](vector[3](int))  vector{Edge}(int)  vector{Vertex}(vector[1](bool))
    list{list{Edge}}  vertexset{Vertex}  edgeset{Edge}(Vertex, Vertex)  priority_queue{Vertex}(int)
""")
PROGRAM_WORDS = STATEMENTS + DATA_STATEMENTS + ROUND_STATEMENTS + INCLUDES + TYPES
PROGRAM_WORDS += _words("""
    include  return  list  vector  append  pop  clear  sum  neighbors  dequeueVertex  K  {  }  {}
    getBestPriority  "lib.gt"  "ping.gt"  16777216  16777217
    and  or  xor  not  if  elif  else  end  while  for  in  var  const  func  export  extern  new
    type  element  true  false  bool  int  uint  int64  float  double  string  Vertex  vertexsubset
    INT_MAX  INT_MIN  UINT_MAX  FLT_MAX  DBL_MAX  INFINITY  argc  argv  load  main  min  max  sqrt
    from  to  where  apply  applyModified  applyUpdatePriority  size  getOutDegree  schedule:
    #s1#  #s2#  "é\\n"  %{  %}  +  -  *  /  <  ==  +=  min=  (  )  [  ]  .  ,  ;  ->
""")
TYPE_WORDS = TYPES + _words("list  vector  K  {  }  [  ]  (  )  ,  ;  %  %{  16777216")
SCHEDULE_WORDS = [
    *(command.encode() for setting in SETTINGS.values() for command in setting.commands),
    *(f'"{name}"'.encode() for name in Parallelization),
    *_words("""
        "eager_with_fusion"  "eager_no_fusion"  "lazy"  "lazy_constant_sum"  "SparsePush"
        "DensePull"  "SparsePush-DensePull"  "argv[2]"  "s1"  "s2"  "s0:s1"  ""  "nan"  "inf"  "1_0"
        "1e400"  "٣"  {  }  {"a", 1}  -  ,  ;  ->  program  schedule:  fuseFields  configApplyNUMA
    """),
]
FILE_WORDS = [
    *(bytes([byte]) for byte in b",;\t|\"' \n\r\0\v\f\x1a\x1c\x85\xa0\xff#%-+."),
    *_words("""
        \ufeff  é  ٣  ²  1\u202f000  1,5  1.234,5  7.0  1E+15  nan  inf  NA  =A1  0x10  sep=;
        source  target  weight  from  to  lat  lon  id  p  a  e  v  c  sp  edge  aux  sym  bip
        pattern  symmetric  skew-symmetric  integer  real  complex  array  011  100  [[1]]  null
        # Undirected graph  <default>1</default>  <data key="w">2</data>  <graph>  </graph>
        <node id="z"/>  <edge source="a" target="z"/>  <key id="w" attr.name="weight"/>  &#0;
    """),
]


def programs():
    paths = sorted([*ROOT.glob("apps/*.gt"), *ROOT.glob("examples/*.gt")])
    texts = [re.sub(rb"(?m)^ *%(?![{}]).*\n|^ +", b"", path.read_bytes()) for path in paths]
    small, data = SMALL_PROGRAM.encode(), DATA_PROGRAM.encode()
    return [
        *(data.replace(b"#s1#", line + b"\n#s1#") for line in DATA_STATEMENTS + ROUND_STATEMENTS),
        *(data.replace(b"pq.upd", line + b"\npq.upd") for line in DATA_STATEMENTS),
        *(line + b"\n" + data for line in INCLUDES),
        *texts,
        *(small.replace(b"#s1#", line + b"\n#s1#") for line in STATEMENTS),
        *(small.replace(b"x[dst] min= x[src] + w * c;", line) for line in STATEMENTS),
    ]


def included_files():
    library = INCLUDED["lib.gt"].encode()
    harmless = [b"", *INCLUDES[1:2], b'include "empty.gt";', b"const more : list{int} = {1};"]
    return [line + b"\n" + library for line in harmless]


def schedules():
    values = {
        "priority_update": ['"lazy"', '"eager_no_fusion"', '"lazy_constant_sum"'],
        "direction": ['"DensePull"', '"SparsePush-DensePull"'],
        "parallelization": ['"serial"', '"dynamic-vertex-parallel", 64'],
        "delta": ["4", "0.5", '"argv[3]"'],
    }
    commands = [
        f'->{setting.commands[0]}("s1", {value})\n'
        for name, setting in SETTINGS.items()
        for value in values.get(name, ["1", "0"])
    ]
    chains = [*commands, *("".join(commands[start::5]) for start in range(5))]
    return [f"schedule:\nprogram\n{chain};\n".encode() for chain in chains]


def graphs():
    """Labelled in each of the three ways. The first has coordinates."""
    sources, targets = np.array([0, 1, 2, 2]), np.array([1, 2, 0, 3])
    names = np.array(["a", "=b", "c, d", "é"])
    coords = [[50, 8], [50.5, 8], [51, 8.5], [-3, 170]]
    return [
        Graph.from_edges(sources, targets, [5, 0, 7, 2], directed=False, coords=coords),
        Graph.from_edges(sources * 10, targets * 10),
        Graph.from_edges(names[sources], names[targets], [0.5, 2, 1e9, 3]),
    ]


def _saved(graph, suffix):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        graph.save(path := Path(folder, "graph" + suffix))
        return path.read_bytes()


def _parquet(**columns):
    parquet.write_table(pa.table(columns), file := io.BytesIO(), store_schema=False)
    return file.getvalue()


def graphit_map():
    vertex = np.array([0.5, 0.1]).tobytes() + np.array([1, 0], "<u4").tobytes()
    return np.array([0x150842A7, 2], "<u4").tobytes() + 2 * (vertex + np.float64(0.01).tobytes())


_GRAPHML = b"""<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight">
<default>3</default>
</key>
<key id="y" for="node" attr.name="y"/>
<key id="x" for="node" attr.name="x"/>
<graph edgedefault="directed">
<node id="1">
<data key="y">50</data>
<data key="x">8.5</data>
</node>
<edge source="1" target="1" directed="false">
<data key="w">2.5</data>
</edge>
</graph>
</graphml>
"""
_PROPERTIES = b"""graph.g.directed = false
graph.g.meta.vertices = 3
graph.g.meta.edges = 2
graph.g.edge-properties.names = cost
graph.g.sssp.weight-property = cost
"""
GRAPHALYTICS = {".e": b"1 2 0.5\n2 5 3\n", ".v": b"1\n2\n5\n", ".properties": _PROPERTIES}


def graph_files():
    """Pairs of an extension and a content."""
    numbered, sparse, named = graphs()
    edges = [0, 1, 2, 2], [1, 0, 2, 0], [5, 3, 1, np.inf]
    multigraphs = [Graph.from_edges(*edges, directed=way, multigraph=True) for way in (True, False)]
    return [
        *((suffix, _saved(graph, suffix)) for graph in multigraphs for suffix in (".ogc", ".csv")),
        (".ogc", (ROOT / "tests/stored/version3/roads.ogc").read_bytes()),
        *((suffix, _saved(numbered, suffix)) for suffix in WRITERS if suffix != ".co"),
        *((suffix, _saved(sparse, suffix)) for suffix in (".ogc", ".sg", ".mtx", ".el")),
        *((suffix, _saved(named, suffix)) for suffix in (".ogc", ".csv", ".tsv", ".gr")),
        *((".gr", _saved(numbered, f".gr.{end}")) for end in ("gz", "bz2", "xz", "zst", "zip")),
        *GRAPHALYTICS.items(),
        (".graphml", _GRAPHML),
        (".bin", graphit_map()),
        (".parquet", _parquet(source=[1, 2], target=[2, 9], weight=[0.5, 2])),
        (".parquet", _parquet(u=["a", "b"], v=["b", "c"])),
        (".csv", b'Trips;;\n\nfrom;to;Length (m)\n"a\nb";c;1.234,5\nc;d;7\n'),
        (".csv", "source,target\na,é\n".encode("utf-16")),
        (".gr", b"c arcs\na 0 1 5\na 1 2 6\n"),
        (".gr", b"p edge 3 2\ne 1 2\ne 2 3\n"),
        (".metis", b"% sizes\n2 1 111 1\n1 4 2 9\n1 5 1 9\n"),
        (".txt", b"# Undirected graph\n# FromNodeId\tToNodeId\n1\t2\n2\t30\n"),
        (".txt", b"% bip posweighted\n% 2 2 3\n1 1 4\n2 3 0.5\n"),
        (".txt", b"% sym unweighted\n1 2\n2 3\n"),
        (".csv", b"u,v,oneway,cost,reverse_cost\n1,2,no,5 km,\n2,3,-1,7 km,8 km\n"),
        (".csv", b"u,v,type,duration\n1,2,Mutual,0:05:00\n2,3,Directed,1:00:30\n"),
        (".csv", b",a,b,c\na,0,1,\nb,1,0,2.5\nc,inf,0,0\n"),
        (".txt", b"3 2\n1 2 5\n2 3 7\n"),
        (".txt", b"% sym dynamic\n1 2 +1 5\n2 1 -1 6\n"),
        (".txt", b"a b {'weight': 2, 'via': (1, 'x')}\nb c {}\n"),
        (".txt", b"a 1\nb {'weight': 2}\nb 0\n"),
        (".txt", b"a: b, c\nb: c\n"),
        (".txt", b"# a\nb 2\n# b\nc 3\n"),
        (".txt", b'*Vertices 3\n1 "a b"\n*Arcs\n1 2 5\n*Edgeslist\n2 1 3\n'),
        (".txt", b"graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 3 ] ]"),
        (".txt", b'{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]}'),
        (".txt", b'{"from": {"0": 1}, "to": {"0": 2}, "cost": {"0": 0.5}}'),
        (".txt", b"<NUMBER OF LINKS> 1\n<END OF METADATA>\n~ init term length ;\n1 2 6 ;\n"),
        (".mtx", b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1.5\n0\n"),
        (".txt", b"WeightedAdjacencyGraph\n2\n2\n0\n1\n1\n0\n7\n8\n"),
    ]


def side_files():
    """Triples of a reader, the index of a graph or of a format of sets, and a content."""
    return [
        ("coords", 0, _saved(graphs()[0], ".co")),
        ("coords", 0, b"lat,lon\n50,8\n51,8\n52,9\n-3,170.5\n"),
        ("coords", 1, b"id;y;x\n0;50,5;8\n10;51;8\n20;52;9\n30;1;2\n40;0;0\n"),
        ("coords", 2, 'name,lat,lon\na,1,2\n=b,3,4\n"c, d",5,6\né,7,8\n'.encode()),
        ("vertices", 0, b"source\n0\n\n# far\n3.0\n"),
        ("vertices", 1, b"10,\r\n30,\r\n"),
        ("vertices", 2, 'a\n\'=b\n"c, d"\né\n'.encode()),
        ("pairs", 0, b"id;to;from\n7;0;3\n8;2;1.0\n"),
        ("pairs", 2, 'Trips\n\nhome,work\na,=b\n"c, d",é\n'.encode()),
        *(("sets", form, b"3 2\n4 5\n1 1\n2 1 2\n1 2\n") for form in (0, 1)),
        *(("sets", form, b"3 2\n4.5 2 1 2\n5 2 2 3\n") for form in (0, 2)),
        *(("sets", form, b"# baskets\nmilk tea\n\ntea 7\n") for form in (0, 3)),
        ("vertices", 2, b"Depots\n\nnote;name\nnew;a\nold;=b\n"),
        ("sets", 0, b"site,customer,cost,km\nA,x,3,1\nA,y,3,inf\nB,y,1.5,2\n"),
        ("sets", 0, b"{a, b}\n{b}\n"),
        ("sets", 0, b"1 1 0\n0 1 1\n"),
        ("sets", 0, b"p sp 2 1\na 1 2 5\n"),
    ]
