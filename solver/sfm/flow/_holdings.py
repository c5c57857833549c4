"""Who holds which packet, and the same once elements are fused into groups."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver._support._jit import Loop

Array = NDArray[Any]

_NOBODY = -1
_UNNAMED, _LEFT_OUT = -1, -2


class Holdings(NamedTuple):
    """Element e holds packet[start[e]:start[e + 1]], and packet p has size weight[p]."""

    start: Array
    packet: Array
    weight: Array

    def held(self) -> Array:
        """The weight that each element holds, which is its entropy."""
        return sums(self.weight[self.packet], self.start)


def sums(values: Array, bounds: Array) -> Array:
    """Each sum of values[bounds[i]:bounds[i + 1]]. The running total may overflow harmlessly."""
    running = np.zeros(len(values) + 1, values.dtype)
    np.add.accumulate(values, out=running[1:])
    return lengths(running[bounds])


def lengths(bounds: Array) -> Array:
    """`np.diff`, in a fraction of its time on a short array."""
    return bounds[1:] - bounds[:-1]


class Grouping(NamedTuple):
    """Groups of elements, in one or more subsystems that lie side by side.

    Group g is members[group_start[g]:group_start[g + 1]]. Subsystem s has the groups from
    system_start[s] up to system_start[s + 1].
    """

    members: Array
    group_start: Array
    system_start: Array


def fuse(holdings: Holdings, members: Array, group_start: Array) -> Holdings:
    """The holdings of the groups members[group_start[g]:group_start[g + 1]]."""
    one_system = np.array([0, len(group_start) - 1])
    return regroup(holdings, Grouping(members, group_start, one_system), keep_private=True)[0]


def regroup(holdings: Holdings, grouping: Grouping, keep_private: bool) -> tuple[Holdings, Array]:
    """The groups' holdings, and each subsystem's first packet.

    Subsystems get separate copies of their packets, so that one flow can serve them all. Packets
    that the same one or two groups alone hold become a single packet. A *private* packet is one
    that only one group holds.
    """
    start, packet, weight = holdings
    members, group_start, system_start = grouping
    most = np.add.reduce(start[1:][members] - start[members])
    new_start, new_packet = np.zeros(len(group_start), np.intp), np.empty(most, np.intp)
    packet_start = np.zeros(len(system_start), np.intp)
    old, new = np.empty(most, np.intp), np.empty(most, np.intp)
    results = new_start, new_packet, packet_start, old, new
    kept = _regroup.run(most, start, packet, len(weight), *grouping, keep_private, *results)
    new_weight = np.zeros(packet_start[-1], weight.dtype)
    np.add.at(new_weight, new[:kept], weight[old[:kept]])
    return Holdings(new_start, new_packet[: new_start[-1]], new_weight), packet_start


@Loop
def _regroup(
    start: Array,
    packet: Array,
    old_packets: int,
    members: Array,
    group_start: Array,
    system_start: Array,
    keep_private: bool,
    new_start: Array,
    new_packet: Array,
    packet_start: Array,
    old: Array,
    new: Array,
) -> int:
    """Fill in the last five arrays, and return how many entries of `old` and `new` are used.

    The packet old[i] becomes part of the packet new[i].
    """
    # For each old packet, within the current subsystem. Its name is its new number.
    census = np.empty((old_packets, 3), np.intp)
    holders, last_holder, name = census[:, 0], census[:, 1], census[:, 2]
    # By group: the newest packet that has at most two holders, of which this group is the last.
    shared_with = np.empty(len(group_start), np.intp)
    # PAR fuses a few elements of a large system, and must not pay for all of its packets.
    if old_packets <= len(new_packet):
        for p in range(old_packets):
            last_holder[p] = _NOBODY
    else:
        for member in members:
            for at in range(start[member], start[member + 1]):
                last_holder[packet[at]] = _NOBODY
    written = packets = kept = 0
    for system in range(len(system_start) - 1):
        first, stop = system_start[system], system_start[system + 1]
        # First pass: list each group's packets once, under their old numbers, and count holders.
        begin = listed = written
        for group in range(first, stop):
            for index in range(group_start[group], group_start[group + 1]):
                for at in range(start[members[index]], start[members[index] + 1]):
                    p = packet[at]
                    if last_holder[p] != group:
                        holders[p] = 1 if last_holder[p] < first else holders[p] + 1
                        last_holder[p], name[p], new_packet[listed] = group, _UNNAMED, p
                        listed += 1
            new_start[group + 1], shared_with[group] = listed, _UNNAMED
        # Second pass: a packet's first holder names it, and the lists are rewritten in place.
        for group in range(first, stop):
            named_before = packets
            for at in range(begin, new_start[group + 1]):
                p = new_packet[at]
                if name[p] == _UNNAMED and (keep_private or holders[p] > 1):
                    partner = last_holder[p]
                    if holders[p] <= 2 and shared_with[partner] >= named_before:
                        # This group has just named a packet with the same holders. Add to that.
                        new[kept], name[p] = shared_with[partner], _LEFT_OUT
                    else:
                        new[kept] = name[p] = packets
                        if holders[p] <= 2:
                            shared_with[partner] = packets
                        packets += 1
                    old[kept] = p
                    kept += 1
                if name[p] >= 0:
                    new_packet[written] = name[p]
                    written += 1
            begin, new_start[group + 1] = new_start[group + 1], written
        packet_start[system + 1] = packets
    return kept
