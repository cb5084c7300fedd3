// RUN: ogc-opt %s --isolate-applies | filecheck %s

builtin.module attributes {graph.lowered_to = "annotate-places"} {
  // CHECK:      %ref = graph.elements %vector
  // CHECK-NEXT: graph.apply attributes {serial_because = "it prints"} do {
  // CHECK-NEXT: ^bb0(%v: i32):
  // CHECK-NEXT:   %x = graph.load %ref[%v]
  func.func @f(%vector: !graph.vector<i32>) {
    graph.apply do {
    ^bb0(%v: i32):
      %ref = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %x = graph.load %ref[%v] {place = 0 : i32} : !graph.ref<i32> -> i32
      graph.print %x : i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: @asks_a_set
  // CHECK-NEXT: %members = graph.members %set
  // CHECK-NEXT: graph.apply
  func.func @asks_a_set(%set: !graph.vertexset) {
    graph.apply do {
    ^bb0(%v: i32):
      %members = graph.members %set
      %is_in = graph.load %members[%v] {place = 0 : i32} : !graph.ref<i1> -> i1
      graph.yield
    }
    func.return
  }
}
