/* The peer of `biphase conv decode --params 6 109 79 -i soft FILE`, on the system's libfec. */
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>

enum { MEMORY = 6 };

int main(int argc, char **argv) {
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file || fseek(file, 0, SEEK_END)) return 1;
    int steps = (int)(ftell(file) / 2), bits = steps - MEMORY;
    rewind(file);
    unsigned char *symbols = malloc(2 * (size_t)steps), *message = malloc(bits / 8 + 1);
    if (!symbols || !message || fread(symbols, 2, steps, file) != (size_t)steps) return 1;

    int taps[2] = {109, 79};
    set_viterbi27_polynomial(taps);
    void *decoder = create_viterbi27(bits);
    if (!decoder) return 1;
    init_viterbi27(decoder, 0);
    update_viterbi27_blk(decoder, symbols, steps);
    chainback_viterbi27(decoder, message, bits, 0);
    return fwrite(message, 1, bits / 8, stdout) != (size_t)bits / 8;
}
