"""Two server processes and several tabs on one folder, with kills."""

import multiprocessing
import random

import pytest

from hydrocore.records.edits import Edit
from hydrocore.workspace.history import History
from hydrocore.workspace.shelf import Shelf
from hydrocore.workspace.store import Store, Ticket
from tests.workspace.test_keeping import work_of

TABS = 3


def marks(work):
    return frozenset(edit.reason for edit in work.shown.project.edits)


def serve(folder, pipe):
    """Each order is a tab, a verb and a text. The answer is the tab's address and the changes that it holds."""
    store = Store(Shelf(folder))
    tabs = {}
    while True:
        tab, verb, text = pipe.recv()
        if verb == "open":
            tabs[tab] = store.find("owner", text)
        history, ticket = tabs[tab]
        if verb == "change":
            edit = Edit("tp", "2001-01-01", "2001-01-01", "confirm", reason=text)
            history = history.after(text, history.present.with_edits([*history.present.shown.project.edits, edit]))
        store.keep(ticket, history, text if verb == "look" else "Station")
        tabs[tab] = history, ticket
        pipe.send((ticket.name, marks(history.present), ticket.warning))


class Server:
    def __init__(self, folder, addresses):
        spawning = multiprocessing.get_context("spawn")
        self.pipe, other_end = spawning.Pipe()
        self.process = spawning.Process(target=serve, args=(folder, other_end), daemon=True)
        self.process.start()
        self.addresses = addresses
        for tab, address in enumerate(addresses):
            self.pipe.send((tab, "open", address))
            self.pipe.recv()


@pytest.mark.exhaustive
@pytest.mark.parametrize("seed", [0, 1])
def test_no_accepted_change_is_lost(tmp_path, seed):
    chance = random.Random(seed)
    first = Ticket("owner")
    Store(Shelf(tmp_path)).keep(first, History(work_of(0)), "Station")
    servers = [Server(tmp_path, [first.name] * TABS) for _ in range(2)]
    accepted = set()
    try:
        for step in range(50):
            # Both get their order before either answers, so that they race.
            orders = []
            for number, server in enumerate(servers):
                verb = chance.choices(["change", "look", "open"], [2, 1, 3])[0]
                texts = {"change": f"{step}-{number}", "look": f"page {step}", "open": servers[0].addresses[0]}
                orders.append((chance.randrange(TABS), verb, texts[verb]))
                server.pipe.send(orders[-1])
            for number, (tab, _, _) in enumerate(orders):
                server = servers[number]
                if step % 15 == 7 and number == step % 2:
                    server.pipe.poll(chance.uniform(0, 0.01))
                    server.process.kill()
                    server.process.join()
                    servers[number] = Server(tmp_path, server.addresses)
                    continue
                server.addresses[tab], held, warning = server.pipe.recv()
                assert warning == ""
                accepted.add(held)
    finally:
        for server in servers:
            server.process.kill()
    later = Store(Shelf(tmp_path))
    kept = [marks(later.find("owner", entry.name)[0].present) for entry in later.recent("owner")]
    assert len(accepted) > 15
    assert [changes for changes in accepted if not any(changes <= each for each in kept)] == []
