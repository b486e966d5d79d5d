/* Answers GET /NAME with a greeting, on a free port of the loopback interface. */
#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

static int listener;

/* accept then fails, whether it is waiting already or not. */
static void stop(int signal_number) {
    (void)signal_number;
    shutdown(listener, SHUT_RDWR);
}

static void greet(int client) {
    char request[4096] = "", name[64] = "";
    if (read(client, request, sizeof request - 1) > 0 && sscanf(request, "GET /%63[a-z]", name) >= 0)
        dprintf(client, "HTTP/1.0 200 OK\r\n\r\nhello, %s\n", name);
    close(client);
}

int main(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    struct sigaction action = {.sa_handler = stop};
    listener = socket(AF_INET, SOCK_STREAM, 0);
    if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, 8) ||
        getsockname(listener, (struct sockaddr *)&address, &size)) {
        perror("server");
        return 1;
    }
    sigaction(SIGTERM, &action, NULL);
    printf("listening on %d\n", ntohs(address.sin_port));
    fflush(stdout);
    for (int client; (client = accept(listener, NULL, NULL)) >= 0;) greet(client);
    fputs("stopped\n", stderr);
    return 0;
}
