namespace Dnp3Outstation.Testing;

/// <summary>How a <see cref="TestMaster"/> reads or writes a file.</summary>
public sealed record FileTransfer
{
    /// <summary>The maximum block size in octets, from 1 to 65000. The outstation may ask for less. 1024 by default.</summary>
    public int BlockSize { get; init; } = 1024;

    /// <summary>How often a block that gets no answer is sent or asked for again. 2 by default.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>Whether a write adds to the end of the file.</summary>
    public bool Append { get; init; }

    /// <summary>Called after each block with the number of octets transferred so far, and of the file's size.</summary>
    public Action<long, long>? OnProgress { get; init; }
}
