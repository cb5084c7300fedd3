// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @values(%i: i32, %wide: i64, %x: f64) {
  %sum = graph.checked add %i, %i : i32
  // CHECK: %sum = graph.checked add %i, %i : i32
  %rest = graph.remainder %x, %x : f64
  // CHECK: %rest = graph.remainder %x, %x : f64
  %small = graph.narrow %x to i32 : f64 -> i32
  // CHECK: %small = graph.narrow %x to i32 : f64 -> i32
  %natural = graph.narrow %wide to ui32 : i64 -> i64
  // CHECK: %natural = graph.narrow %wide to ui32 : i64 -> i64
  %v = graph.vertex %wide : i64
  // CHECK: %v = graph.vertex %wide : i64
  %total = graph.global @total : !graph.ref<f64>
  // CHECK: %total = graph.global @total : !graph.ref<f64>
  %blank = graph.new_vector : !graph.vector<i1>
  // CHECK: %blank = graph.new_vector : !graph.vector<i1>
  %filled = graph.new_vector(%wide : i64) : !graph.vector<ui32>
  // CHECK: %filled = graph.new_vector(%wide : i64) : !graph.vector<ui32>
  %ref = graph.elements %filled : !graph.vector<ui32> -> !graph.ref<ui32>
  // CHECK: %ref = graph.elements %filled : !graph.vector<ui32> -> !graph.ref<ui32>
  %scalar = graph.load %total[] : !graph.ref<f64> -> f64
  // CHECK: %scalar = graph.load %total[] : !graph.ref<f64> -> f64
  %element = graph.load %ref[%v] {place = 1 : i32, contention = #graph<contention read>} : !graph.ref<ui32> -> i64
  // CHECK: %element = graph.load %ref[%v] {place = 1 : i32, contention = #graph<contention read>} : !graph.ref<ui32> -> i64
  graph.store %total[], %x : !graph.ref<f64>, f64
  // CHECK: graph.store %total[], %x : !graph.ref<f64>, f64
  graph.store %ref[%v], %wide {tracked} : !graph.ref<ui32>, i64
  // CHECK: graph.store %ref[%v], %wide {tracked} : !graph.ref<ui32>, i64
  %won = graph.reduce min %ref[%v], %wide {contention = #graph<contention written>} : !graph.ref<ui32>, i64
  // CHECK: %won = graph.reduce min %ref[%v], %wide {contention = #graph<contention written>} : !graph.ref<ui32>, i64
  graph.delete %blank : !graph.vector<i1>
  // CHECK: graph.delete %blank : !graph.vector<i1>
  %nothing = graph.null : !graph.queue<f32>
  // CHECK: %nothing = graph.null : !graph.queue<f32>
  graph.print %x : f64
  // CHECK: graph.print %x : f64
  func.return
}
