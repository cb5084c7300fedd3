// RUN: ogc-opt %s --canonicalize-loops | filecheck %s

builtin.module attributes {graph.lowered_to = "inline-functions"} {
  // `while true / if pq.finished() break`, as the frontend builds it.
  // CHECK:      scf.while () : () -> () {
  // CHECK-NEXT:   %[[DONE:[\w.-]+]] = graph.finished %pq
  // CHECK-NEXT:   %[[TRUE:[\w.-]+]] = arith.constant true
  // CHECK-NEXT:   %[[MORE:[\w.-]+]] = arith.xori %[[DONE]], %[[TRUE]]
  // CHECK-NEXT:   scf.condition(%[[MORE]])
  // CHECK-NEXT: } do {
  // CHECK-NEXT:   %ready = graph.dequeue %pq
  // CHECK-NEXT:   graph.apply_update_priority from %ready
  func.func @f(%pq: !graph.queue<i32>) {
    %true = arith.constant true
    %false = arith.constant false
    %last = scf.while (%running = %true) : (i1) -> i1 {
      scf.condition(%running) %running : i1
    } do {
    ^bb0(%was_running: i1):
      %done = graph.finished %pq : !graph.queue<i32>
      %goes_on = scf.if %done -> (i1) {
        scf.yield %false : i1
      } else {
        scf.yield %was_running : i1
      }
      scf.if %goes_on {
        %ready = graph.dequeue %pq : !graph.queue<i32>
        graph.apply_update_priority from %ready do {
        ^bb0(%v: i32):
          graph.yield
        }
      }
      scf.yield %goes_on : i1
    }
    func.return
  }
}
