// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @f(%pq: !graph.queue<i32>, %g: !graph.edgeset<none>, %dist: !graph.ref<i32>, %zero: i32) {
  %known = graph.has_vertices
  // CHECK: %known = graph.has_vertices
  %width = graph.knob window of "s1" for %g : !graph.edgeset<none> -> f64
  // CHECK: %width = graph.knob window of "s1" for %g : !graph.edgeset<none> -> f64
  %divisor = graph.knob pull of "s1" -> i64
  // CHECK: %divisor = graph.knob pull of "s1" -> i64
  %window = graph.window %pq, %g width %width summing %dist : !graph.ref<i32> {safe_sums = 9 : i64} : !graph.queue<i32>, !graph.edgeset<none>
  // CHECK: %window = graph.window %pq, %g width %width summing %dist : !graph.ref<i32> {safe_sums = 9 : i64} : !graph.queue<i32>, !graph.edgeset<none>
  %levels = graph.levels %pq, %g divisor %divisor summing %dist {safe_sums = 9 : i64} : !graph.queue<i32>, !graph.edgeset<none>, !graph.ref<i32>
  // CHECK: %levels = graph.levels %pq, %g divisor %divisor summing %dist {safe_sums = 9 : i64} : !graph.queue<i32>, !graph.edgeset<none>, !graph.ref<i32>
  %total = graph.ordered_loop queue %pq : !graph.queue<i32> paused_by %window, %levels : !graph.window, !graph.levels carrying %zero : i32 -> i32 attributes {label = "s1"} while {
  // CHECK: %total = graph.ordered_loop queue %pq : !graph.queue<i32> paused_by %window, %levels : !graph.window, !graph.levels carrying %zero : i32 -> i32 attributes {label = "s1"} while {
  ^bb0(%so_far: i32):
    graph.condition %known passing %so_far : i32
    // CHECK: graph.condition %known passing %so_far : i32
  } do {
  ^bb1(%rounds: i32):
    %ready = graph.dequeue %pq : !graph.queue<i32>
    // CHECK: %ready = graph.dequeue %pq : !graph.queue<i32>
    %end, %light = graph.window_round %window of %pq : !graph.queue<i32> -> i32, !graph.edgeset<none>
    // CHECK: %end, %light = graph.window_round %window of %pq : !graph.queue<i32> -> i32, !graph.edgeset<none>
    graph.apply_update_priority edges %light : !graph.edgeset<none> from %ready do {
    // CHECK: graph.apply_update_priority edges %light : !graph.edgeset<none> from %ready do {
    ^bb2(%src: i32, %dst: i32):
      graph.yield
      // CHECK: graph.yield
    }
    graph.next_round carrying %end : i32
    // CHECK: graph.next_round carrying %end : i32
  }
  %pauses = graph.pauses %levels : !graph.levels
  // CHECK: %pauses = graph.pauses %levels : !graph.levels
  %last, %started = graph.close_window %window of %pq : !graph.queue<i32> -> i32
  // CHECK: %last, %started = graph.close_window %window of %pq : !graph.queue<i32> -> i32
  %level, %paused = graph.take_level %levels of %pq : !graph.queue<i32> -> i32
  // CHECK: %level, %paused = graph.take_level %levels of %pq : !graph.queue<i32> -> i32
  graph.sweep pull_level %dist beyond %level : !graph.ref<i32>, i32 edges %g : !graph.edgeset<none> do {
  // CHECK: graph.sweep pull_level %dist beyond %level : !graph.ref<i32>, i32 edges %g : !graph.edgeset<none> do {
  ^bb3(%u: i32, %v: i32):
    graph.yield
    // CHECK: graph.yield
  }
  func.return
}

func.func @iterations(%n: i32, %sum: !graph.ref<i32>, %out: !graph.list<i32>) {
  graph.par_for %n attributes {concurrent, in_lanes} do {
  // CHECK: graph.par_for %n attributes {concurrent, in_lanes} do {
  ^bb0(%i: i32):
    %added = graph.reduce sum %sum[], %i {partial} : !graph.ref<i32>, i32
    // CHECK: %added = graph.reduce sum %sum[], %i {partial} : !graph.ref<i32>, i32
    graph.par_for %i do {
    // CHECK: graph.par_for %i do {
    ^bb1(%j: i32):
      graph.resize %out to %j {partial} : !graph.list<i32>
      // CHECK: graph.resize %out to %j {partial} : !graph.list<i32>
      graph.yield
    }
    graph.yield
  }
  func.return
}
