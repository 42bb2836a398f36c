"""Jobs for the site's worker processes, in a module that those can import."""

import os
import time

from vuza.catalogue.errors import InputError


def own_id(stop):
    return os.getpid()


def nap(stop):
    while not stop.due():
        time.sleep(0.01)
    return stop.reason


def refuse(stop):
    raise InputError("refused")


def die(stop):
    os._exit(1)


def deaf(begun, stop):
    begun.write_text(str(os.getpid()))
    time.sleep(600)
