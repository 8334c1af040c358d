#include "pipe.h"

unsigned pipe_sum(const struct pipe *pipe)
{
	static const unsigned weights[] = { 2, 3, 5, 7, 11, 13, 17, 19, 23, 29 };
	unsigned sum = 0;
	for (size_t at = pipe->tail; at != pipe->head; at = (at + 1) % pipe->size) {
		sum += weights[at % 10] * pipe->slots[at];
		trace(at);
		if (sum > 0xffff)
			sum = (sum >> 16) + (sum & 0xffff);
	}
	return sum;
}

int pipe_push(struct pipe *pipe, int byte)
{
	size_t next = (pipe->head + 1) % pipe->size;
	if (next == pipe->tail)
		return -1;
	pipe->slots[pipe->head] = byte;
	pipe->head = next;
	return 0;
}
