/* Two exported robots in one program. Reads poses as doubles, and writes every field as doubles.
 * The updates run on a painted stack, and the last number is how many bytes of it they used. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "first.h"
#include "second.h"

enum { STACK = 1 << 20, PAINT = 0xa5 };

#define FOLLOW(name)                                                                       \
    static void *follow_##name(void *unused)                                               \
    {                                                                                      \
        static name##_state state;                                                         \
        double pose[3];                                                                    \
        memset(&state, PAINT, sizeof state);                                               \
        name##_init(&state);                                                               \
        while (fread(pose, sizeof pose, 1, stdin)) {                                       \
            name##_result r;                                                               \
            const double status = name##_update(&state, pose[0], pose[1], pose[2], &r);    \
            const double head[] = {status, r.distance, r.signed_distance, r.variety};      \
            fwrite(head, sizeof head, 1, stdout);                                          \
            fwrite(r.gradient, sizeof r.gradient, 1, stdout);                              \
            fwrite(r.closest, sizeof r.closest, 1, stdout);                                \
        }                                                                                  \
        return unused;                                                                     \
    }

FOLLOW(first)
FOLLOW(second)

int main(int count, char **arguments)
{
    pthread_attr_t attributes;
    pthread_t thread;
    void *stack;
    if (count != 2 || posix_memalign(&stack, 1 << 16, STACK) || pthread_attr_init(&attributes) ||
        pthread_attr_setstack(&attributes, memset(stack, PAINT, STACK), STACK) ||
        pthread_create(&thread, &attributes, strcmp(arguments[1], "first") ? follow_second : follow_first, NULL) ||
        pthread_join(thread, NULL))
        return 1;
    double used = STACK;
    for (const unsigned char *byte = stack; *byte == PAINT; byte++)
        used--;
    fwrite(&used, sizeof used, 1, stdout);
    return 0;
}
