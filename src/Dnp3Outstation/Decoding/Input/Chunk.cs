namespace Dnp3Outstation.Decoding.Input;

/// <summary>The next octets of a flow.</summary>
internal sealed record Chunk(Flow Flow, Place Place, byte[] Octets)
{
    /// <summary>How many octets before these were sent but not captured.</summary>
    public long Missing { get; init; }

    /// <summary>True for the start of a new connection between the same addresses.</summary>
    public bool Restarts { get; init; }
}
