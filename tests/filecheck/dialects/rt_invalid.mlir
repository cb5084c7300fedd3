// RUN: ogc-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: a message takes at most two values
func.func @f(%wide: i64, %ok: i1) {
  rt.check %ok else misuse "three"(%wide, %wide, %wide)
  func.return
}

// -----

// CHECK: the claim region must end with rt.claimed
func.func @f(%p: !rt.struct<span>) {
  rt.work_loop %p claim {
    rt.poll
  } do {
  ^bb0(%v: i32):
    rt.poll
  }
  func.return
}

// -----

// CHECK: the body takes a vertex, and perhaps a priority
func.func @f(%ok: i1, %p: !rt.struct<span>) {
  rt.work_loop %p claim {
    rt.claimed %ok
  } do {
  ^bb0(%v: i64):
    rt.poll
  }
  func.return
}

// -----

// CHECK: rt.abandon must end a branch of an scf.if
func.func @f(%q: !graph.queue<i32>, %dist: !graph.ref<i32>, %v: i32) {
  rt.attempt %q, %dist[%v], %v : !graph.queue<i32>, !graph.ref<i32>, i32 {
    rt.abandon
  }
  func.return
}

// -----

// CHECK: the runtime has no function 'ogc_buckets_opne' (did you mean 'ogc_buckets_open'?)
func.func @f() {
  rt.call "ogc_buckets_opne"() : () -> ()
  func.return
}

// -----

// CHECK: ogc_buckets_open has the type (!rt.struct<buckets>) -> i64
func.func @f(%queue: !rt.struct<queue>) {
  %0 = rt.call "ogc_buckets_open"(%queue) : (!rt.struct<queue>) -> i64
  func.return
}

// -----

// CHECK: ogc_team_size has the type (i64) -> i32
func.func @f(%work: i64) {
  %0 = rt.call "ogc_team_size"(%work) : (i64) -> i64
  func.return
}

// -----

// CHECK: ogc_stop has the type () -> ()
func.func @f(%work: i64) {
  rt.call "ogc_stop"(%work) : (i64) -> ()
  func.return
}

// -----

// CHECK: the runtime has no field 'buckets.dleta' (did you mean 'buckets.delta'?)
func.func @f(%buckets: !rt.struct<buckets>) {
  %0 = rt.field %buckets[buckets.dleta] : i64
  func.return
}

// -----

// CHECK: 'delta' has the type i64
func.func @f(%buckets: !rt.struct<buckets>) {
  %0 = rt.field %buckets[buckets.delta] : f64
  func.return
}

// -----

// CHECK: 'tail' may change
func.func @f(%list: !rt.struct<list>) {
  %0 = rt.field %list[list.tail] : !rt.ptr
  func.return
}

// -----

// CHECK: !graph.vertexset is no handle to !rt.struct<queue>
func.func @f(%set: !graph.vertexset) {
  %0 = rt.resolve %set : !graph.vertexset -> !rt.struct<queue>
  func.return
}
