// Times libdisplay-info on the file that BenchmarkParse exports.
#include <libdisplay-info/info.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static char corpus[32 << 20];

int main(void)
{
	size_t size = fread(corpus, 1, sizeof(corpus), stdin);
	long count = 0, refused = 0;
	struct timespec start, end;

	clock_gettime(CLOCK_MONOTONIC, &start);
	for (int pass = 0; pass < 50; pass++) {
		uint32_t length;

		for (size_t at = 0; at < size; at += sizeof(length) + length, count++) {
			memcpy(&length, corpus + at, sizeof(length));
			struct di_info *info = di_info_parse_edid(corpus + at + sizeof(length), length);
			if (info)
				di_info_destroy(info);
			else
				refused++;
		}
	}
	clock_gettime(CLOCK_MONOTONIC, &end);
	printf("libdisplay-info: %.0f ns per EDID; it refuses %.1f %%\n",
	       ((end.tv_sec - start.tv_sec) * 1e9 + (end.tv_nsec - start.tv_nsec)) / count, 100.0 * refused / count);
	return count == 0;
}
