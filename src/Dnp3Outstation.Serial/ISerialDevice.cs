namespace Dnp3Outstation.Serial;

/// <summary>An open serial port, with no timing of its own.</summary>
internal interface ISerialDevice : IDisposable
{
    /// <summary>Returns zero, or throws, when the device has gone.</summary>
    ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken);

    ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken);

    /// <summary>Completes when the driver believes that everything written has left.</summary>
    Task DrainAsync();

    /// <summary>Drops what has not left yet, which closing would otherwise wait for.</summary>
    void DiscardOutput();

    void SetRts(bool asserted);

    /// <exception cref="IOException">The device does not take the settings.</exception>
    void Apply(SerialSettings settings);
}
