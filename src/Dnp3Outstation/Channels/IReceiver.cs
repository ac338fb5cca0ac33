namespace Dnp3Outstation.Channels;

/// <summary>The protocol's end of one connection. A channel makes one call at a time, holding no lock that sending needs.</summary>
internal interface IReceiver
{
    /// <summary>
    /// True while a master that has sent a good frame uses the connection. Such a connection is never evicted for a new one.
    /// </summary>
    bool HasMaster { get; }

    /// <summary>Octets are about to be read, so this is the time to prefetch what they will need.</summary>
    void Prepare()
    {
    }

    /// <summary>Takes octets in any split. Replies are sent before it returns. Never throws.</summary>
    void Receive(ReadOnlySpan<byte> octets);

    /// <summary>Ends a partial frame: the line fell silent, or a datagram ended.</summary>
    void EndOfBurst();

    /// <summary>The last call, made exactly once.</summary>
    void Closed();
}
