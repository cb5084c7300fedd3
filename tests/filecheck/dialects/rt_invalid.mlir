// RUN: ogc-opt %s --split-input-file --verify-diagnostics --parsing-diagnostics | filecheck %s

// CHECK: a message takes at most two values
func.func @f(%wide: i64, %ok: i1) {
  rt.check %ok, "three"(%wide, %wide, %wide)
  func.return
}

// -----

// CHECK: the claim region must end with rt.claimed
func.func @f(%p: !llvm.ptr) {
  rt.share %p claim {
    rt.poll
  } do {
  ^bb0(%v: i32):
    rt.poll
  }
  func.return
}

// -----

// CHECK: the body takes a vertex, and perhaps a priority
func.func @f(%ok: i1, %p: !llvm.ptr) {
  rt.share %p claim {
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
