//! What a scene keeps from one search to the next: its packed keys, and the index to them.
//!
//! In more than one dimension the keys depend on the room that the packing leaves for the pattern. So a later
//! pattern takes the same room if it can, and otherwise enough for both.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::members::Members;
use super::packing::Packing;
use super::points::Points;
use crate::index::Key;
use crate::runtime::Result;

/// The scene under one packing.
pub(super) struct Packed<K> {
    /// `None` if the points are their own keys.
    keys: Option<Vec<K>>,
    pub(super) members: Members,
}

/// The clones of a scene share one cache.
#[derive(Clone, Debug, Default)]
pub(super) struct Cache(Arc<Mutex<Option<Entry>>>);

#[derive(Debug)]
struct Entry {
    room: Vec<u64>,
    /// A [`Packed`], of any width.
    packed: Arc<dyn Any + Send + Sync>,
}

impl Cache {
    /// The packing for a search. It has room for the earlier patterns too, unless that would slow this search.
    pub(super) fn packing(&self, scene: &Points, pattern: &Points) -> Result<Packing> {
        let tight = Packing::new(scene, pattern, &[])?;
        let shared = self.entry().as_ref().and_then(|entry| Packing::new(scene, pattern, &entry.room).ok());
        Ok(shared.filter(|shared| shared.is_nearly_as_short_as(&tight)).unwrap_or(tight))
    }

    /// The `scene` under `packing`. It is kept for the next search.
    pub(super) fn packed<K: Key>(&self, scene: &Points, packing: &Packing) -> Arc<Packed<K>> {
        let mut entry = self.entry();
        let suitable = entry.take().filter(|entry| entry.room == packing.room);
        let packed = suitable.and_then(|entry| entry.packed.downcast().ok()).unwrap_or_else(|| {
            let are_keys = scene.dimensions() == 1 && K::borrowed(&scene.offsets).is_some();
            Arc::new(Packed { keys: (!are_keys).then(|| packing.pack(scene)), members: Members::default() })
        });
        *entry = Some(Entry { room: packing.room.clone(), packed: packed.clone() });
        packed
    }

    /// An entry is whole or absent, so a panic elsewhere does not spoil it.
    fn entry(&self) -> MutexGuard<'_, Option<Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<K: Key> Packed<K> {
    /// The keys of the `scene` that this was made from, ascending.
    pub(super) fn keys<'a>(&'a self, scene: &'a Points) -> &'a [K] {
        self.keys
            .as_deref()
            .or(K::borrowed(&scene.offsets))
            .expect("keys are stored unless they can be borrowed")
    }
}
