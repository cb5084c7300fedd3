// RUN: ogc-opt %s --share-searches | filecheck %s

// CHECK:      graph.missed
// CHECK-SAME: label = "drawn", missed = "lanes", reason = "the search needs this, which only its own iteration knows"
// CHECK-SAME: label = "impure", missed = "lanes", reason = "its one effect must be a min or max update
// CHECK-NOT:  label = "off", missed
builtin.module attributes {graph.lowered_to = "recycle-vectors"} {
  // CHECK-LABEL: func.func @with_a_fold
  // CHECK:      graph.par_for %count attributes {concurrent, in_lanes}
  // CHECK:        graph.knob lanes of "s1"
  // CHECK:        scf.for %[[OTHER:[\w.-]+]] = {{.*}} to %count
  // CHECK-NEXT:     rt.trial
  // CHECK-NEXT:       graph.vertex %[[OTHER]]
  // CHECK:        rt.call "ogc_lanes_plan"
  // CHECK:        rt.call "ogc_lanes_begin"
  // CHECK:        rt.trial
  // CHECK:          lanes.extreme
  // CHECK:          rt.call "ogc_lanes_select"
  // CHECK:          graph.out_edges %g
  // CHECK:          arith.addi {{.*}} : vector<16xi32>
  // CHECK:          rt.check {{.*}} "a lane fails"
  // CHECK:          lanes.compare lt
  // CHECK:          rt.store {{.*}}, vector<16xi32>
  // CHECK:          rt.call "ogc_lanes_queue"
  // CHECK:          scf.for {{.*}} to %count {{.*}} -> (vector<16xi32>)
  // CHECK:            arith.minsi {{.*}} : vector<16xi32>
  // CHECK:          rt.call "ogc_lanes_finish"
  // CHECK:        %[[LANE:[\w.-]+]] = rt.call "ogc_lane_of"
  // CHECK-NOT:    ogc_lanes_copy
  // CHECK:        %[[APART:[\w.-]+]] = arith.cmpi slt, %[[LANE]]
  // CHECK-NEXT:   scf.if %[[APART]] {
  // CHECK-NEXT:     graph.ordered_loop
  // CHECK:        %[[NEAREST:[\w.-]+]] = scf.if {{.*}} -> (i32) {
  // CHECK:          lanes.results
  // CHECK:        } else {
  // CHECK-NEXT:     scf.for {{.*}} -> (i32)
  // CHECK:        graph.store %out[%i], %[[NEAREST]]
  func.func @with_a_fold(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %i : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked add %old, %weight : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      %nearest = scf.for %v = %zero to %count step %one iter_args(%least = %null) -> (i32) : i32 {
        %d = graph.load %dist[%v] {place = 0 : i32} : !graph.ref<i32> -> i32
        %less = arith.minsi %d, %least : i32
        scf.yield %less : i32
      }
      graph.store %out[%i], %nearest {place = 1 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @only_read
  // CHECK:      %[[FIRST:[\w.-]+]], %[[SHIFT:[\w.-]+]] = scf.if {{.*}} -> (!rt.ptr, i64)
  // CHECK:      graph.ordered_loop
  // CHECK:      %[[INDEX:[\w.-]+]] = arith.shli {{.*}}, %[[SHIFT]]
  // CHECK-NEXT: rt.offset %[[FIRST]][%[[INDEX]] * 4]
  func.func @only_read(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %i : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked add %old, %weight : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      %d = graph.load %dist[%zero] {place = 0 : i32} : !graph.ref<i32> -> i32
      graph.store %out[%i], %d {place = 1 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @changed_afterwards
  // CHECK:      rt.call "ogc_lanes_copy"
  // CHECK:      graph.ordered_loop
  // CHECK:      graph.store %dist[%s], %one
  func.func @changed_afterwards(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %i : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "s1"} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked add %old, %weight : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      graph.store %dist[%s], %one {place = 0 : i32} : !graph.ref<i32>, i32
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @source_from_its_own_work
  // CHECK-NOT:  lanes
  func.func @source_from_its_own_work(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %drawn = func.call @draw() : () -> i32
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %drawn : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "drawn"} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked add %old, %weight : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @no_relaxation
  // CHECK-NOT:  lanes
  func.func @no_relaxation(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %i : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "impure"} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked sub %weight, %old : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      graph.yield
    }
    func.return
  }

  // CHECK-LABEL: func.func @turned_off
  // CHECK-NOT:  rt.trial
  func.func @turned_off(%g: !graph.edgeset<i32>, %count: i32, %out: !graph.ref<i32>) {
    %true = arith.constant true
    %zero = arith.constant 0 : i32
    %one = arith.constant 1 : i32
    %null = arith.constant 2147483647 : i32
    graph.par_for %count attributes {concurrent} do {
    ^bb0(%i: i32):
      %vector = graph.new_vector(%null : i32) : !graph.vector<i32>
      %dist = graph.elements %vector : !graph.vector<i32> -> !graph.ref<i32>
      %s = graph.vertex %i : i32
      graph.store %dist[%s], %zero {place = 0 : i32} : !graph.ref<i32>, i32
      %pq = graph.priority_queue lower_first %vector coarsening allowed {family = 0 : i32} : !graph.vector<i32> -> !graph.queue<i32>
      graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<i32> attributes {label = "off", schedule = #graph.schedule<lanes = 0>} while {
        %done = graph.finished %pq {family = 0 : i32} : !graph.queue<i32>
        %more = arith.xori %done, %true : i1
        graph.condition %more
      } do {
        %ready = graph.dequeue %pq {family = 0 : i32} : !graph.queue<i32>
        graph.apply_update_priority edges %g : !graph.edgeset<i32> from %ready do {
        ^bb0(%src: i32, %dst: i32, %weight: i32):
          %old = graph.load %dist[%src] {place = 0 : i32} : !graph.ref<i32> -> i32
          %new = graph.checked add %old, %weight : i32
          %changed = graph.update_priority min %pq[%dst], %new {family = 0 : i32, place = 0 : i32} : !graph.queue<i32>, i32
          graph.yield
        }
        graph.next_round
      }
      graph.yield
    }
    func.return
  }

  func.func private @draw() -> i32
}
