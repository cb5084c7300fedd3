// RUN: ROUNDTRIP
// RUN: GENERIC_ROUNDTRIP

func.func @runtime(%set: !graph.vertexset, %ok: i1, %span: !llvm.ptr) {
  rt.call "ogc_stop"() : () -> ()
  // CHECK: rt.call "ogc_stop"() : () -> ()
  %id = rt.thread
  // CHECK: %id = rt.thread
  %team = rt.team_size
  // CHECK: %team = rt.team_size
  %size = rt.call "ogc_team_size"(%id) {pure} : (i64) -> i32
  // CHECK: %size = rt.call "ogc_team_size"(%id) {pure} : (i64) -> i32
  %text = rt.string "\22gr\C3\B6\C3\9Fe\22 \\ {}"
  // CHECK: %text = rt.string "\22gr\C3\B6\C3\9Fe\22 \\ {}"
  %code = rt.function @runtime
  // CHECK: %code = rt.function @runtime
  rt.check %ok, "failed"
  // CHECK: rt.check %ok, "failed"
  rt.check %ok, "{} is not {}"(%id, %id)
  // CHECK: rt.check %ok, "{} is not {}"(%id, %id)
  rt.poll
  // CHECK: rt.poll
  %call = rt.context
  // CHECK: %call = rt.context
  %struct = rt.resolve %set : !graph.vertexset
  // CHECK: %struct = rt.resolve %set : !graph.vertexset
  %count = rt.field %struct[1] : i64
  // CHECK: %count = rt.field %struct[1] : i64
  rt.share %span attributes {dense, prefetch = 4 : i64} claim {
  // CHECK: rt.share %span attributes {dense, prefetch = 4 : i64} claim {
    rt.claimed %ok
    // CHECK: rt.claimed %ok
  } do {
  // CHECK: } do {
  ^bb0(%v: i32, %priority: i64):
    %later = rt.ahead %team
    // CHECK: %later = rt.ahead %team
  }
  func.return
}

func.func @attempt(%queue: !graph.queue<f64>, %dist: !graph.ref<f64>, %v: i32, %seen: f64, %ok: i1) {
  rt.attempt %queue, %dist[%v], %seen : !graph.queue<f64>, !graph.ref<f64>, f64 {
  // CHECK: rt.attempt %queue, %dist[%v], %seen : !graph.queue<f64>, !graph.ref<f64>, f64 {
    scf.if %ok {
      rt.abandon
      // CHECK: rt.abandon
    }
  }
  func.return
}
