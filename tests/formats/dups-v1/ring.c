#include "ring.h"

int ring_push(struct ring *ring, int value)
{
	size_t next = (ring->head + 1) % ring->size;
	if (next == ring->tail)
		return -1;
	ring->slots[ring->head] = value;
	ring->head = next;
	return 0;
}

unsigned ring_sum(const struct ring *ring)
{
	static const unsigned weights[] = { 2, 3, 5, 7, 11, 13, 17, 19, 23, 29 };
	unsigned sum = 0;
	for (size_t at = ring->tail; at != ring->head; at = (at + 1) % ring->size) {
		sum += weights[at % 10] * ring->slots[at];
		if (sum > 0xffff)
			sum = (sum >> 16) + (sum & 0xffff);
	}
	return sum;
}
