// RUN: ogc-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: a vector cannot hold i8
func.func @f() {
  %0 = graph.null : !graph.vector<i8>
  func.return
}

// -----

// CHECK: a priority cannot be i1
func.func @f() {
  %0 = graph.null : !graph.queue<i1>
  func.return
}

// -----

// CHECK: a weight cannot be i1
func.func @f() {
  %0 = graph.null : !graph.edgeset<i1>
  func.return
}

// -----

// CHECK: delta must be a positive number, not '[1 : i64]'
func.func @f() {
  rt.poll {schedule = #graph.schedule<{delta = [1]}>}
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%i: i32) {
  %0 = graph.checked pow %i, %i : i32
  func.return
}

// -----

// CHECK: narrowing to ui32 cannot give i32
func.func @f(%wide: i64) {
  %0 = graph.narrow %wide to ui32 : i64 -> i32
  func.return
}

// -----

// CHECK: graph.new_vector: expected i32, got f64
func.func @f(%x: f64) {
  %0 = graph.new_vector(%x : f64) : !graph.vector<i32>
  func.return
}

// -----

// CHECK: a vector and its storage must hold the same type
func.func @f(%vector: !graph.vector<i32>) {
  %0 = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i64>
  func.return
}

// -----

// CHECK: graph.load: expected i32, got i64
func.func @f(%ref: !graph.ref<i32>) {
  %0 = graph.load %ref[] : !graph.ref<i32> -> i64
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%ref: !graph.ref<i32>) {
  %0 = graph.load %ref[] {contention = #graph<contention maybe>} : !graph.ref<i32> -> i32
  func.return
}

// -----

// CHECK: graph.store: expected i32, got f64
func.func @f(%x: f64, %ref: !graph.ref<i32>) {
  graph.store %ref[], %x : !graph.ref<i32>, f64
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%i: i32, %ref: !graph.ref<i32>) {
  %0 = graph.reduce xor %ref[], %i : !graph.ref<i32>, i32
  func.return
}

// -----

// CHECK: graph.weight: expected i32, got f64
func.func @f(%wide: i64, %g: !graph.edgeset<i32>) {
  %0 = graph.weight %g[%wide] : !graph.edgeset<i32> -> f64
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%vector: !graph.vector<i32>) {
  %0 = graph.priority_queue up %vector coarsening allowed : !graph.vector<i32> -> !graph.queue<i32>
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%vector: !graph.vector<i32>) {
  %0 = graph.priority_queue lower_first %vector coarsening yes : !graph.vector<i32> -> !graph.queue<i32>
  func.return
}

// -----

// CHECK: a queue and its vector must hold the same type
func.func @f(%vector: !graph.vector<i32>) {
  %0 = graph.priority_queue lower_first %vector coarsening allowed : !graph.vector<i32> -> !graph.queue<f32>
  func.return
}

// -----

// CHECK: graph.current_priority: expected i32, got i64
func.func @f(%q: !graph.queue<i32>) {
  %0 = graph.current_priority %q : !graph.queue<i32> -> i64
  func.return
}

// -----

// CHECK: Expected `
func.func @f(%i: i32, %q: !graph.queue<i32>) {
  %0 = graph.update_priority mul %q[%i], %i : !graph.queue<i32>, i32
  func.return
}

// -----

// CHECK: graph.update_priority: expected i32, got f64
func.func @f(%i: i32, %x: f64, %q: !graph.queue<i32>) {
  %0 = graph.update_priority min %q[%i], %x : !graph.queue<i32>, f64
  func.return
}

// -----

// CHECK: only a sum takes a floor
func.func @f(%i: i32, %q: !graph.queue<i32>) {
  %0 = graph.update_priority min %q[%i], %i floor %i : i32 : !graph.queue<i32>, i32
  func.return
}

// -----

// CHECK: expected a region of (i32, i32, i32)
func.func @f(%g: !graph.edgeset<i32>) {
  graph.apply edges %g : !graph.edgeset<i32> do {
  ^bb0(%v: i32):
    graph.yield
  }
  func.return
}

// -----

// CHECK: expected a graph.yield of nothing
func.func @f(%ok: i1) {
  graph.apply do {
  ^bb0(%v: i32):
    graph.yield %ok
  }
  func.return
}

// -----

// CHECK: expected a graph.yield of a flag
func.func @f() {
  %0 = graph.apply -> !graph.vertexset do {
  ^bb0(%v: i32):
    graph.yield
  }
  func.return
}

// -----

// CHECK: only an apply over edges takes filters
func.func @f(%ok: i1) {
  graph.apply source_filter {
  ^bb0(%u: i32):
    graph.yield %ok
  } do {
  ^bb0(%v: i32):
    graph.yield
  }
  func.return
}

// -----

// CHECK: an apply that tracks modifications must have a result
func.func @f(%ref: !graph.ref<i32>) {
  graph.apply modifying %ref : !graph.ref<i32> do {
  ^bb0(%v: i32):
    graph.yield
  }
  func.return
}

// -----

// CHECK: unknown setting 'priorty_update' (did you mean 'priority_update'?
func.func @f() {
  rt.poll {schedule = #graph.schedule<{priorty_update = "lazy", delta = "banana"}>}
  func.return
}

// -----

// CHECK: delta must be a positive number, not 'banana'
func.func @f() {
  rt.poll {schedule = #graph.schedule<priority_update = lazy, delta = "banana">}
  func.return
}

// -----

// CHECK: unknown strategy 'lasy' (did you mean 'lazy'?
func.func @f() {
  rt.poll {schedule = #graph.schedule<priority_update = lasy>}
  func.return
}

// -----

// CHECK: Expected `delta`
func.func @f() {
  %0 = graph.knob direction of "s1" -> i64
  func.return
}

// -----

// CHECK: a reduction is a sum, a min or a max
func.func @f(%i: i32, %ref: !graph.ref<i32>) {
  %0 = graph.reduce set %ref[], %i : !graph.ref<i32>, i32
  func.return
}

// -----

// CHECK: the delta of this queue must be an i64
func.func @f(%vector: !graph.vector<i32>, %x: f64) {
  %0 = graph.priority_queue lower_first %vector coarsening allowed delta %x : f64 : !graph.vector<i32> -> !graph.queue<i32>
  func.return
}

// -----

// CHECK: a round must have one ordered apply on a set that it dequeues
func.func @f(%ok: i1) {
  graph.ordered_loop while {
    graph.condition %ok
  } do {
    graph.next_round
  }
  func.return
}

// -----

// CHECK: the round must use the loop's queue and edges
func.func @f(%ok: i1, %q: !graph.queue<i32>, %other: !graph.queue<i32>) {
  graph.ordered_loop queue %other : !graph.queue<i32> while {
    graph.condition %ok
  } do {
    %ready = graph.dequeue %q : !graph.queue<i32>
    graph.apply_update_priority from %ready do {
    ^bb0(%v: i32):
      graph.yield
    }
    graph.next_round
  }
  func.return
}

// -----

// CHECK: the condition must take the types that the loop carries
func.func @f(%ok: i1, %q: !graph.queue<i32>) {
  graph.ordered_loop carrying %ok : i1 while {
    graph.condition %ok
  } do {
    %ready = graph.dequeue %q : !graph.queue<i32>
    graph.apply_update_priority from %ready do {
    ^bb0(%v: i32):
      graph.yield
    }
    graph.next_round
  }
  func.return
}

// -----

// CHECK: expected a region of (i32) with a graph.yield of nothing
func.func @f(%n: i32, %keep: i1) {
  graph.par_for %n do {
  ^bb0(%i: i64):
    graph.yield
  }
  func.return
}

// -----

// CHECK: expected a region of (i32) with a graph.yield of nothing
func.func @f(%n: i32, %keep: i1) {
  graph.par_for %n do {
  ^bb0(%i: i32):
    graph.yield %keep
  }
  func.return
}
