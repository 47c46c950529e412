//! Search that forgives typos and never misses.
