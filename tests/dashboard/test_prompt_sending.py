import asyncio
import socket

from tailpath.server.prompt_sending import Gathering, _no_delay


class Recorded:
    def __init__(self):
        self.calls = []

    def write(self, data):
        self.calls.append(data)

    def close(self):
        self.calls.append("closed")

    def is_closing(self):
        return "closed" in self.calls


def test_writes_of_one_round_are_joined_and_none_is_lost_at_the_close():
    async def talk(transport):
        transport.write(b"a")
        transport.write(b"b")
        await asyncio.sleep(0)
        transport.write(b"c")
        transport.close()
        await asyncio.sleep(0)

    asyncio.run(talk(Gathering(recorded := Recorded())))
    assert recorded.calls == [b"ab", b"c", "closed"]


def test_a_socket_made_as_streamlit_makes_its_own_sends_without_delay():
    with socket.socket(family=socket.AF_INET) as connection:
        _no_delay(connection)
        assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
