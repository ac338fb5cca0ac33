using System.Net;

namespace Dnp3Outstation.Channels;

/// <summary>A connection or a handshake, as <see cref="ConnectionLimit"/> sees it.</summary>
internal interface IOccupant
{
    IPEndPoint? RemoteEndPoint { get; }

    bool HasMaster { get; }

    bool HasEnded { get; }

    /// <summary>Starts closing, without blocking or calling back.</summary>
    void Evict();
}

/// <summary>
/// Bounds the connections of a channel. When it is full, the oldest without a master is evicted, from the address that has the most of
/// those. A host that floods the port then displaces only itself.
/// </summary>
internal sealed class ConnectionLimit(int limit)
{
    private readonly List<IOccupant> _oldestFirst = [];

    public string Refusal => $"all {limit} connections are in use by masters";

    /// <summary>False when every place is held by a master.</summary>
    public bool TryEnter(IOccupant incoming)
    {
        lock (_oldestFirst)
        {
            if (_oldestFirst.Count >= limit && _oldestFirst.RemoveAll(occupant => occupant.HasEnded) == 0)
            {
                var busiest = _oldestFirst.Where(occupant => !occupant.HasMaster)
                    .GroupBy(occupant => occupant.RemoteEndPoint?.Address)
                    .MaxBy(group => group.Count());
                if (busiest?.First() is not { } oldest)
                {
                    return false;
                }

                _oldestFirst.Remove(oldest);
                oldest.Evict();
            }

            _oldestFirst.Add(incoming);
            return true;
        }
    }

    public void Leave(IOccupant occupant)
    {
        lock (_oldestFirst)
        {
            _oldestFirst.Remove(occupant);
        }
    }
}
