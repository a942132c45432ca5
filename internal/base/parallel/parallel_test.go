package parallel

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"testing"
)

func TestMapKeepsTheOrderAndPassesOnAnError(t *testing.T) {
	if got, err := Map(t.Context(), []string{"3", "1", "2"}, strconv.Atoi); err != nil || !slices.Equal(got, []int{3, 1, 2}) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := Map(t.Context(), []string{"3", "x"}, strconv.Atoi); got != nil || !errors.Is(err, strconv.ErrSyntax) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestACancelledMapDoesNotWaitForItsWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	got, err := Map(ctx, []int{1}, func(i int) (int, error) {
		cancel()
		<-t.Context().Done() // not until the test has ended
		return i, nil
	})
	if got != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", got, err)
	}
}
