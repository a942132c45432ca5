// Package parallel shares a loop between goroutines.
package parallel

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// For calls body for each index below n, starting them in order on at most the given number of
// goroutines. It stops at the first error, or when ctx ends. One worker is the caller's goroutine.
func For(ctx context.Context, workers, n int, body func(ctx context.Context, i int) error) error {
	var next atomic.Int64
	work := func(ctx context.Context) error {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := body(ctx, i); err != nil {
				return err
			}
		}
		return nil
	}
	if min(workers, n) <= 1 {
		return work(ctx)
	}
	group, ctx := errgroup.WithContext(ctx)
	for range min(workers, n) {
		group.Go(func() error { return work(ctx) })
	}
	return group.Wait()
}

// Map gives f of each item, working on every core. It is for work that can be slow and cannot be
// stopped: when ctx ends it returns at once, and the calls under way finish unseen.
func Map[Item, Value any](ctx context.Context, items []Item, f func(Item) (Value, error)) ([]Value, error) {
	items = slices.Clone(items) // the caller may reuse its own by then
	values, ended := make([]Value, len(items)), make(chan error, 1)
	go func() {
		ended <- For(ctx, runtime.GOMAXPROCS(0), len(items), func(_ context.Context, i int) (err error) {
			values[i], err = f(items[i])
			return err
		})
	}()
	select {
	case <-ctx.Done():
	case err := <-ended:
		if err != nil {
			return nil, err
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return values, nil
}
