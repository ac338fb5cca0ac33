namespace Dnp3Outstation.Meters.Modbus;

/// <summary>What a look through the octets received so far has found.</summary>
/// <param name="Pdu">The reply, or null when it is not there yet.</param>
/// <param name="Consumed">How many octets at the front need no second look.</param>
/// <param name="Broken">The stream cannot be cut into frames any more, or the reply came and was wrong.</param>
internal readonly record struct ReplySearch(byte[]? Pdu, int Consumed, bool Broken = false);

internal delegate ReplySearch ReplyFinder(ReadOnlySpan<byte> received);
