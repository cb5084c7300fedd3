// RUN: ogc-opt %s --split-by-sign | filecheck %s

builtin.module attributes {graph.lowered_to = "adapt-buckets"} {
  // CHECK:      %[[SAFE:\w+]] = graph.non_negative %g for "s1"
  // CHECK-NEXT: scf.if %[[SAFE]] {
  // CHECK-NEXT:   graph.ordered_loop {{.*}} attributes {label = "s1"} while
  // CHECK:          %[[CLAMPED:\w+]] = arith.maxnumf %weight, %{{\w+}} : f64
  // CHECK-NEXT:     %change = arith.negf %[[CLAMPED]]
  // CHECK:      } else {
  // CHECK-NEXT:   graph.ordered_loop {{.*}} #graph.schedule<priority_update = lazy>
  // CHECK:          graph.apply_update_priority {{.*}} attributes {fallback}
  // CHECK-NEXT:     ^{{.*}}, %[[WEIGHT:\w+]]: f64):
  // CHECK-NEXT:       arith.negf %[[WEIGHT]]
  func.func @f(%pq: !graph.queue<f64>, %g: !graph.edgeset<f64>) {
    %true = arith.constant true
    graph.ordered_loop queue %pq : !graph.queue<f64> edges %g : !graph.edgeset<f64> attributes {label = "s1"} while {
      %done = graph.finished %pq : !graph.queue<f64>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq : !graph.queue<f64>
      %k = graph.current_priority %pq : !graph.queue<f64> -> f64
      graph.apply_update_priority edges %g : !graph.edgeset<f64> from %ready do {
      ^bb0(%src: i32, %dst: i32, %weight: f64):
        %change = arith.negf %weight : f64
        %changed = graph.update_priority sum %pq[%dst], %change floor %k : f64 {place = 0 : i32} : !graph.queue<f64>, f64
        graph.yield
      }
      graph.next_round
    }
    func.return
  }
}
