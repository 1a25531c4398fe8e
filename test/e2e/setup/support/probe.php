<?php
// Says what PHP has heard of a request, and notes each order that it takes.

if (isset($_GET['order'])) {
    file_put_contents(dirname(__DIR__) . '/orders', $_GET['order'] . "\n", FILE_APPEND | LOCK_EX);
    while (isset($_GET['hold']) && file_exists(dirname(__DIR__) . '/hold')) {
        clearstatcache();
        usleep(10000);
    }
}

header('Content-Type: application/json');
echo json_encode([
    'address' => $_SERVER['REMOTE_ADDR'],
    'https' => $_SERVER['HTTPS'] ?? null,
    'port' => (int) $_SERVER['SERVER_PORT'],
    'host' => $_SERVER['HTTP_HOST'],
    'target' => $_SERVER['REQUEST_URI'],
    'bodyBytes' => strlen(file_get_contents('php://input')),
]);
