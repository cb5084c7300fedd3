// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @f(%set: !graph.vertexset, %pq: !graph.queue<i32>, %dist: !graph.ref<i32>, %v: i32, %ok: i1) {
  %id = rt.thread
  // CHECK: %id = rt.thread
  %team = rt.team_size
  // CHECK: %team = rt.team_size
  %size = rt.call "ogc_team_size"(%id) : (i64) -> i32
  // CHECK: %size = rt.call "ogc_team_size"(%id) : (i64) -> i32
  %text = rt.string "\22gr\C3\B6\C3\9Fe\22 \\ {}"
  // CHECK: %text = rt.string "\22gr\C3\B6\C3\9Fe\22 \\ {}"
  %code = rt.function @f
  // CHECK: %code = rt.function @f
  rt.check %ok else misuse "failed"
  // CHECK: rt.check %ok else misuse "failed"
  rt.check %ok else overflow "{} is not {}"(%id, %id) loc("a.gt":3:4)
  // CHECK: rt.check %ok else overflow "{} is not {}"(%id, %id) loc("a.gt":3:4)
  rt.poll
  // CHECK: rt.poll
  %call = rt.context
  // CHECK: %call = rt.context
  %globals = rt.field %call[call.globals] : !rt.ptr
  // CHECK: %globals = rt.field %call[call.globals] : !rt.ptr
  %struct = rt.resolve %set : !graph.vertexset -> !rt.struct<set>
  // CHECK: %struct = rt.resolve %set : !graph.vertexset -> !rt.struct<set>
  %count = rt.member %struct[set.count] : !rt.ptr
  // CHECK: %count = rt.member %struct[set.count] : !rt.ptr
  %mine = rt.own %globals : !rt.struct<list>
  // CHECK: %mine = rt.own %globals : !rt.struct<list>
  %none = rt.null : !rt.struct<edges>
  // CHECK: %none = rt.null : !rt.struct<edges>
  %at = rt.offset %dist[%id * 4] : !graph.ref<i32> -> !rt.ptr
  // CHECK: %at = rt.offset %dist[%id * 4] : !graph.ref<i32> -> !rt.ptr
  %number = rt.address %at : !rt.ptr
  // CHECK: %number = rt.address %at : !rt.ptr
  %old = rt.load %at {atomic} : !rt.ptr -> i32
  // CHECK: %old = rt.load %at {atomic} : !rt.ptr -> i32
  rt.store %at, %v {unaligned} : !rt.ptr, i32
  // CHECK: rt.store %at, %v {unaligned} : !rt.ptr, i32
  %before = rt.exchange swap %at, %v : !rt.ptr, i32
  // CHECK: %before = rt.exchange swap %at, %v : !rt.ptr, i32
  %found, %swapped = rt.compare_and_swap %at, %old, %v : !rt.ptr, i32
  // CHECK: %found, %swapped = rt.compare_and_swap %at, %old, %v : !rt.ptr, i32
  rt.prefetch %at : !rt.ptr
  // CHECK: rt.prefetch %at : !rt.ptr
  %span = rt.alloca 5 : !rt.struct<span>
  // CHECK: %span = rt.alloca 5 : !rt.struct<span>
  rt.work_loop %span attributes {dense, prefetch} claim {
  // CHECK: rt.work_loop %span attributes {dense, prefetch} claim {
    rt.claimed %ok
    // CHECK: rt.claimed %ok
  } do {
  ^bb0(%u: i32, %priority: i64):
    %later = rt.ahead %team
    // CHECK: %later = rt.ahead %team
  }
  rt.trial {
  // CHECK: rt.trial {
    scf.if %ok {
      rt.abandon
    }
  }
  rt.attempt %pq, %dist[%v], %old : !graph.queue<i32>, !graph.ref<i32>, i32 {
  // CHECK: rt.attempt %pq, %dist[%v], %old : !graph.queue<i32>, !graph.ref<i32>, i32 {
    scf.if %ok {
      rt.abandon
      // CHECK: rt.abandon
    }
  }
  func.return
}
