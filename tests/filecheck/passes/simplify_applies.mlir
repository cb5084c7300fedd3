// RUN: ogc-opt %s --simplify-applies | filecheck %s

builtin.module attributes {graph.lowered_to = "infer-queues"} {
  func.func @f(%q: !graph.queue<i32>, %any: i32) {
    graph.apply do {
    ^bb0(%v: i32):
      // CHECK-NOT: graph.vertex %v
      %same = graph.vertex %v : i32
      // CHECK: graph.vertex %any
      %other = graph.vertex %any : i32
      // CHECK-NEXT: %[[ALL:\w+]] = graph.priorities %q
      // CHECK-NEXT: %[[OWN:[\w.]+]] = graph.load %[[ALL]][%v]
      // CHECK-NEXT: %[[NOW:\w+]] = graph.current_priority %q
      // CHECK-NEXT: %done = arith.cmpi slt, %[[OWN]], %[[NOW]]
      %done = graph.finished_vertex %q[%same] : !graph.queue<i32>
      graph.print %done : i1
      // CHECK-NOT: scf.if
      // CHECK: graph.print %any
      // CHECK-NOT: graph.print %v
      %yes = arith.constant true
      scf.if %yes {
        graph.print %any : i32
      } else {
        graph.print %v : i32
      }
      graph.yield
    }
    func.return
  }
}
