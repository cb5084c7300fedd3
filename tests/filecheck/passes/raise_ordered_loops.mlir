// RUN: ogc-opt %s --raise-ordered-loops | filecheck %s

builtin.module attributes {graph.lowered_to = "isolate-applies"} {
  // The queue's load moves out, the label moves up, and the count is carried.
  // CHECK:      %pq = graph.load %variable[]
  // CHECK-NEXT: %total = graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<none> carrying %zero : i32 -> i32 attributes {label = "s1"} while {
  // CHECK-NEXT: ^bb0(%so_far: i32):
  // CHECK-NEXT:   graph.condition %more passing %so_far : i32
  // CHECK-NEXT: } do {
  // CHECK-NEXT: ^bb0(%rounds: i32):
  // CHECK-NEXT:   %ready = graph.dequeue %pq
  // CHECK-NEXT:   graph.apply_update_priority edges %g : !graph.edgeset<none> from %ready do {
  // CHECK:        %next = arith.addi %rounds, %one
  // CHECK-NEXT:   graph.next_round carrying %next : i32
  func.func @f(%variable: !graph.ref<!graph.queue<i32>>, %g: !graph.edgeset<none>, %more: i1, %zero: i32, %one: i32) -> i32 {
    %total = scf.while (%so_far = %zero) : (i32) -> i32 {
      scf.condition(%more) %so_far : i32
    } do {
    ^bb0(%rounds: i32):
      rt.poll
      %pq = graph.load %variable[] {place = 0 : i32} : !graph.ref<!graph.queue<i32>> -> !graph.queue<i32>
      %ready = graph.dequeue %pq : !graph.queue<i32>
      graph.apply_update_priority edges %g : !graph.edgeset<none> from %ready attributes {label = "s1"} do {
      ^bb0(%src: i32, %dst: i32):
        graph.yield
      }
      %next = arith.addi %rounds, %one : i32
      scf.yield %next : i32
    }
    func.return %total : i32
  }
}
