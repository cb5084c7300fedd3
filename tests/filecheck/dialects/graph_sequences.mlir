// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @sequences(%n: i32, %wide: i64, %x: f64, %set: !graph.vertexset, %pq: !graph.queue<f64>) {
  %weights = graph.new_list %n (%x : f64) : !graph.list<f64>
  // CHECK: %weights = graph.new_list %n (%x : f64) : !graph.list<f64>
  %sets = graph.new_list %n : !graph.list<!graph.vertexset>
  // CHECK: %sets = graph.new_list %n : !graph.list<!graph.vertexset>
  %ends = graph.list_members %set
  // CHECK: %ends = graph.list_members %set
  graph.resize %weights to %n : !graph.list<f64>
  // CHECK: graph.resize %weights to %n : !graph.list<f64>
  %length = graph.length %weights : !graph.list<f64>
  // CHECK: %length = graph.length %weights : !graph.list<f64>
  %i = graph.index %wide below %length : i64
  // CHECK: %i = graph.index %wide below %length : i64
  %items = graph.items %weights : !graph.list<f64> -> !graph.ref<f64>
  // CHECK: %items = graph.items %weights : !graph.list<f64> -> !graph.ref<f64>
  %g = graph.build_edges %ends, %ends weights %weights : !graph.list<f64> -> !graph.edgeset<f64>
  // CHECK: %g = graph.build_edges %ends, %ends weights %weights : !graph.list<f64> -> !graph.edgeset<f64>
  %plain = graph.build_edges %ends, %ends -> !graph.edgeset<none>
  // CHECK: %plain = graph.build_edges %ends, %ends -> !graph.edgeset<none>
  %count = graph.count_numbers of %g : !graph.edgeset<f64>
  // CHECK: %count = graph.count_numbers of %g : !graph.edgeset<f64>
  %first = graph.count_numbers
  // CHECK: %first = graph.count_numbers
  %number = graph.number %g[%wide] : !graph.edgeset<f64>
  // CHECK: %number = graph.number %g[%wide] : !graph.edgeset<f64>
  %e = graph.edge %number below %count : i32
  // CHECK: %e = graph.edge %number below %count : i32
  %safe = graph.non_negative %g for "s1" : !graph.edgeset<f64>
  // CHECK: %safe = graph.non_negative %g for "s1" : !graph.edgeset<f64>
  %rows = graph.new_vector(%x : f64) : !graph.vector<!graph.array<f64, 4>>
  // CHECK: %rows = graph.new_vector(%x : f64) : !graph.vector<!graph.array<f64, 4>>
  %row = graph.local : !graph.ref<!graph.array<f64, 4>>
  // CHECK: %row = graph.local : !graph.ref<!graph.array<f64, 4>>
  %column = graph.column %row[%i] : !graph.ref<!graph.array<f64, 4>> -> !graph.ref<f64, 4>
  // CHECK: %column = graph.column %row[%i] : !graph.ref<!graph.array<f64, 4>> -> !graph.ref<f64, 4>
  %best = graph.best_priority %pq : !graph.queue<f64> -> f64
  // CHECK: %best = graph.best_priority %pq : !graph.queue<f64> -> f64
  %v = graph.dequeue_vertex %pq : !graph.queue<f64>
  // CHECK: %v = graph.dequeue_vertex %pq : !graph.queue<f64>
  func.return
}
