using System.Runtime.InteropServices;

namespace Dnp3Outstation.Channels;

/// <summary>
/// Linux's own calls on a non-blocking socket. The runtime's wrappers read three more objects for each, which among many connections
/// are not in the processor's cache. The caller keeps the descriptor open.
/// </summary>
internal static partial class SocketCalls
{
    public const string ClosedByPeer = "closed by the peer";

    private const int Interrupted = 4;
    private const int WouldBlock = 11;
    private const int NoSignal = 0x4000;

    /// <summary>Returns how many octets came, which is 0 if there are none yet or if the connection has ended.</summary>
    /// <param name="descriptor">The socket.</param>
    /// <param name="buffer">Takes the octets.</param>
    /// <param name="ending">Why the connection has ended, or null.</param>
    public static int Receive(int descriptor, Span<byte> buffer, out string? ending)
    {
        var count = (int)Receive(descriptor, buffer, (nuint)buffer.Length, 0);
        ending = count > 0 ? null : count == 0 ? ClosedByPeer : LastFault();
        return Math.Max(count, 0);
    }

    /// <summary>Returns how many octets the socket took.</summary>
    /// <param name="descriptor">The socket.</param>
    /// <param name="octets">What to send.</param>
    /// <param name="ending">Why the connection has ended, or null.</param>
    public static int Send(int descriptor, ReadOnlySpan<byte> octets, out string? ending)
    {
        var count = (int)Send(descriptor, octets, (nuint)octets.Length, NoSignal);
        ending = count >= 0 ? null : LastFault();
        return Math.Max(count, 0);
    }

    // With SetLastError, the error would be cleared, read and saved around every call that succeeds too.
    private static string? LastFault()
    {
        var error = Marshal.GetLastSystemError();
        return error is Interrupted or WouldBlock ? null : Marshal.GetPInvokeErrorMessage(error);
    }

    [LibraryImport("libc", EntryPoint = "recv")]
    private static partial nint Receive(int descriptor, Span<byte> buffer, nuint length, int flags);

    [LibraryImport("libc", EntryPoint = "send")]
    private static partial nint Send(int descriptor, ReadOnlySpan<byte> octets, nuint length, int flags);
}
