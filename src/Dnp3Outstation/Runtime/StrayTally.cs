using System.Net;
using Dnp3Outstation.Inspecting;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Runtime;

/// <summary>Counts a channel's frames that reached no outstation, for the pairs of addresses that were seen last.</summary>
internal sealed class StrayTally
{
    private const int MostPairs = 8;

    // The most recent is last.
    private readonly List<Entry> _entries = [];

    public TimeProvider Time { get; set; } = TimeProvider.System;

    public void Add(Connection connection, FrameHeader header)
    {
        lock (_entries)
        {
            long count = 0;
            for (var n = 0; n < _entries.Count; n++)
            {
                if (_entries[n].Source == header.Source && _entries[n].Destination == header.Destination)
                {
                    count = _entries[n].Count;
                    _entries.RemoveAt(n);
                    break;
                }
            }

            if (_entries.Count == MostPairs)
            {
                _entries.RemoveAt(0);
            }

            _entries.Add(
                new(connection.ChannelName, header.Source, header.Destination, connection.RemoteEndPoint, count + 1, Time.GetTimestamp()));
        }
    }

    public List<StrayFrames> List()
    {
        lock (_entries)
        {
            return _entries.ConvertAll(each =>
                new StrayFrames(each.Channel, each.Source, each.Destination, each.Peer, each.Count, Time.GetElapsedTime(each.At)));
        }
    }

    private readonly record struct Entry(string Channel, ushort Source, ushort Destination, IPEndPoint? Peer, long Count, long At);
}
