// RUN: ogc-opt %s --annotate-places --isolate-applies | filecheck %s

// CHECK: graph.elements %vector
// CHECK: graph.apply attributes {serial_because = "it prints"}
// CHECK: graph.load
func.func @f(%vector: !graph.vector<i32>) {
  graph.apply do {
  ^bb0(%v: i32):
    %ref = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
    %x = graph.load %ref[%v] : !graph.ref<i32> -> i32
    graph.print %x : i32
    graph.yield
  }
  func.return
}
