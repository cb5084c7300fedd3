// RUN: ogc-opt %s --lower-lazy-constant-sum | filecheck %s

builtin.module attributes {graph.lowered_to = "window-updates"} {
  // An edge only counts. The first count of a vertex puts it into the thread's buffer.
  // CHECK:        "omp.parallel"
  // CHECK-NOT:      graph.update_priority
  // CHECK:          %[[HISTOGRAM:[\w.-]+]] = rt.field %{{[\w.-]+}}[lazy.counts]
  // CHECK-NEXT:     %[[TARGET:[\w.-]+]] = arith.extui %dst
  // CHECK-NEXT:     %[[BIN:[\w.-]+]] = rt.offset %[[HISTOGRAM]][%[[TARGET]] * 4]
  // CHECK-NEXT:     %[[ONE:[\w.-]+]] = arith.constant 1 : i32
  // CHECK-NEXT:     %[[BEFORE:[\w.-]+]] = rt.exchange add %[[BIN]], %[[ONE]]
  // CHECK-NEXT:     %[[NONE:[\w.-]+]] = arith.constant 0 : i32
  // CHECK-NEXT:     %[[IS_FIRST:[\w.-]+]] = arith.cmpi eq, %[[BEFORE]], %[[NONE]]
  // CHECK-NEXT:     scf.if %[[IS_FIRST]] {
  // CHECK:            rt.store %{{[\w.-]+}}, %dst :

  // After the barrier its priority falls by the whole count, but not below the floor.
  // CHECK:        "omp.barrier"
  // CHECK:        %[[BUFFERS:[\w.-]+]] = rt.field %{{[\w.-]+}}[lazy.buffers]
  // CHECK-NEXT:   %[[BUFFER:[\w.-]+]] = rt.own %[[BUFFERS]]
  // CHECK:        %[[COUNTS:[\w.-]+]] = rt.field %{{[\w.-]+}}[lazy.counts]
  // CHECK-NEXT:   %[[AT_BEGIN:[\w.-]+]] = rt.member %[[BUFFER]][list.begin]
  // CHECK-NEXT:   %[[BEGIN:[\w.-]+]] = rt.load %[[AT_BEGIN]]
  // CHECK:        scf.for %[[ITEM:[\w.-]+]] =
  // CHECK-NEXT:     %[[AT_VERTEX:[\w.-]+]] = rt.offset %[[BEGIN]][%[[ITEM]] * 4]
  // CHECK-NEXT:     %[[VERTEX:[\w.-]+]] = rt.load %[[AT_VERTEX]]
  // CHECK-NEXT:     %[[INDEX:[\w.-]+]] = arith.extui %[[VERTEX]]
  // CHECK-NEXT:     %[[AT_COUNT:[\w.-]+]] = rt.offset %[[COUNTS]][%[[INDEX]] * 4]
  // CHECK-NEXT:     %[[COUNT:[\w.-]+]] = rt.load %[[AT_COUNT]]
  // CHECK-NEXT:     %[[TIMES:[\w.-]+]] = arith.extui %[[COUNT]]
  // CHECK-NEXT:     %[[ZERO:[\w.-]+]] = arith.constant 0 : i32
  // CHECK-NEXT:     rt.store %[[AT_COUNT]], %[[ZERO]]
  // CHECK-NEXT:     %[[CHANGE:[\w.-]+]] = graph.checked mul %[[TIMES]], %c-1
  // CHECK:          %[[NEW:[\w.-]+]] = scf.if
  // CHECK-NEXT:       %[[OLD:[\w.-]+]] = arith.extsi %old
  // CHECK-NEXT:       %[[SUM:[\w.-]+]] = graph.checked add %[[OLD]], %[[CHANGE]]
  // CHECK-NEXT:       %[[FLOOR:[\w.-]+]] = arith.extsi %k
  // CHECK-NEXT:       arith.maxsi %[[SUM]], %[[FLOOR]]
  // CHECK:          rt.store %{{[\w.-]+}}, %[[NEW]] :
  // CHECK:          rt.call "ogc_buckets_reserve"
  // CHECK:          rt.store %[[ENTRY:[\w.-]+]], %[[VERTEX]] :
  // CHECK:          %[[AT_PRIORITY:[\w.-]+]] = rt.offset %[[ENTRY]][
  // CHECK-NEXT:     rt.store %[[AT_PRIORITY]], %[[NEW]] :
  // CHECK:        %[[AT_TAIL:[\w.-]+]] = rt.member %[[BUFFER]][list.tail]
  // CHECK-NEXT:   rt.store %[[AT_TAIL]],
  func.func @f(%pq: !graph.queue<i32>, %g: !graph.edgeset<none>) {
    %true = arith.constant true
    %minus_one = arith.constant -1 : i32
    graph.ordered_loop queue %pq : !graph.queue<i32> edges %g : !graph.edgeset<none> attributes {label = "s1"} while {
      %done = graph.finished %pq : !graph.queue<i32>
      %more = arith.xori %done, %true : i1
      graph.condition %more
    } do {
      %ready = graph.dequeue %pq : !graph.queue<i32>
      %k = graph.current_priority %pq : !graph.queue<i32> -> i32
      graph.apply_update_priority edges %g : !graph.edgeset<none> from %ready do {
      ^bb0(%src: i32, %dst: i32):
        %changed = graph.update_priority sum %pq[%dst], %minus_one floor %k : i32 {place = 0 : i32} : !graph.queue<i32>, i32
        graph.yield
      }
      graph.next_round
    }
    func.return
  }
}
