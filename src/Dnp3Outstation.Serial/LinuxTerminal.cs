using System.IO.Ports;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Dnp3Outstation.Serial;

/// <summary>
/// A second descriptor for a serial device. System.IO.Ports polls every millisecond while a read is pending, never notices a hang-up,
/// and has no RS-485 mode. <see cref="Socket"/> serves any descriptor that epoll can watch, and costs nothing while it waits.
/// </summary>
internal sealed partial class LinuxTerminal(Socket descriptor) : IDisposable
{
    public const string NoSuchDevice = "there is no such device";

    private const int ReadWriteNoControlNonBlockingCloseOnExec = 0x2 | 0x100 | 0x800 | 0x80000;
    private const int LockExclusiveNonBlocking = 2 | 4;
    private const int Unlock = 8;
    private const int NoSuchFile = 2;
    private const int PermissionDenied = 13;
    private const int Busy = 16;
    private const nuint GetAttributesRequest = 0x5401;
    private const nuint SetAttributesRequest = 0x5402;
    private const nuint GetModemLinesRequest = 0x5415;
    private const nuint GetRs485Request = 0x542E;
    private const nuint SetRs485Request = 0x542F;

    private int _disposed;

    [Flags]
    internal enum Rs485Flags : uint
    {
        Enabled = 1 << 0,
        RtsOnSend = 1 << 1,
        RtsAfterSend = 1 << 2,
        ReceiveWhileSending = 1 << 4,
    }

    public bool IsPseudoTerminal =>
        new FileInfo($"/proc/self/fd/{descriptor.Handle}").LinkTarget?.StartsWith("/dev/pts/", StringComparison.Ordinal) == true;

    public bool HasModemLines => Control((int)descriptor.Handle, GetModemLinesRequest, stackalloc uint[1]) == 0;

    public static LinuxTerminal Open(string path)
    {
        const string InUse = "it is already in use";
        var number = OpenDevice(path, ReadWriteNoControlNonBlockingCloseOnExec);
        if (number < 0)
        {
            throw new IOException(Marshal.GetLastPInvokeError() switch
            {
                NoSuchFile => NoSuchDevice,
                PermissionDenied => "permission was denied (is the user in the device's group, usually dialout?)",
                Busy => InUse,
                var error => Marshal.GetPInvokeErrorMessage(error),
            });
        }

        // The lock also keeps out a second copy run by root, which the device's exclusive mode lets in.
        var handle = new SafeSocketHandle(number, ownsHandle: true);
        var problem = IsTerminal(number) == 0 ? "it is not a serial device" : Lock(number, LockExclusiveNonBlocking) < 0 ? InUse : null;
        if (problem is not null)
        {
            handle.Dispose();
            throw new IOException(problem);
        }

        return new LinuxTerminal(new Socket(handle));
    }

    /// <summary>Fills in the kernel's serial_rs485: flags, and two delays in milliseconds. Other flags are kept.</summary>
    public static void FillRs485(Span<uint> mode, SerialSettings settings)
    {
        const Rs485Flags Ours = Rs485Flags.Enabled | Rs485Flags.RtsOnSend | Rs485Flags.RtsAfterSend | Rs485Flags.ReceiveWhileSending;
        var polarity = settings.Rts == RtsControl.KernelRs485Inverted ? Rs485Flags.RtsAfterSend : Rs485Flags.RtsOnSend;
        var flags = Rs485Flags.Enabled | polarity | (settings.Echoes == true ? Rs485Flags.ReceiveWhileSending : 0);
        mode[0] = (mode[0] & ~(uint)Ours) | (settings.UsesKernelRs485 ? (uint)flags : 0);
        mode[1] = (uint)Math.Ceiling(settings.DelayBeforeSending.GetValueOrDefault().TotalMilliseconds);
        mode[2] = (uint)Math.Ceiling(settings.DelayAfterSending.GetValueOrDefault().TotalMilliseconds);
    }

    public ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken) =>
        descriptor.ReceiveAsync(buffer, cancellationToken);

    public async ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken)
    {
        while (!octets.IsEmpty)
        {
            octets = octets[await descriptor.SendAsync(octets, cancellationToken).ConfigureAwait(false)..];
        }
    }

    public void SetRs485(SerialSettings settings)
    {
        Span<uint> mode = stackalloc uint[8];
        var supported = Control((int)descriptor.Handle, GetRs485Request, mode) == 0;
        FillRs485(mode, settings);
        var (wantedFlags, wantedBefore, wantedAfter) = (mode[0], mode[1], mode[2]);
        if (!supported || Control((int)descriptor.Handle, SetRs485Request, mode) < 0)
        {
            throw new IOException($"its driver has no RS-485 mode ({Marshal.GetLastPInvokeErrorMessage()})");
        }

        // The kernel drops what a driver cannot do, and writes back what is left.
        if (settings.UsesKernelRs485 && ((mode[0] & wantedFlags) != wantedFlags || mode[1] != wantedBefore || mode[2] != wantedAfter))
        {
            throw new IOException("its driver's RS-485 mode does not have this polarity, echo or delay");
        }
    }

    /// <summary>Turns odd and even parity into mark and space, or back. System.IO.Ports leaves that flag as it finds it.</summary>
    public void SetStickParity(Parity parity)
    {
        // c_cflag is the third field of the kernel's termios, and these are its CMSPAR and PARODD.
        const int ControlFlags = 2;
        const uint Stick = 0x4000_0000, Odd = 0x200;
        var wanted = parity switch { Parity.Mark => Stick | Odd, Parity.Space => Stick, _ => 0u };
        var mask = wanted == 0 ? Stick : Stick | Odd;
        var number = (int)descriptor.Handle;
        Span<uint> attributes = stackalloc uint[16];
        if (Control(number, GetAttributesRequest, attributes) == 0 && (attributes[ControlFlags] & mask) != wanted)
        {
            attributes[ControlFlags] = (attributes[ControlFlags] & ~mask) | wanted;
            Control(number, SetAttributesRequest, attributes);

            // A driver drops what it cannot do, without an error.
            attributes.Clear();
            Control(number, GetAttributesRequest, attributes);
        }

        if ((attributes[ControlFlags] & mask) != wanted)
        {
            throw new IOException($"its driver does not take parity {parity}");
        }
    }

    public void Dispose()
    {
        // A child process that is being started has a copy of the descriptor, which would keep the lock after ours is closed.
        if (Interlocked.Exchange(ref _disposed, 1) == 0)
        {
            _ = Lock((int)descriptor.Handle, Unlock);
            descriptor.Dispose();
        }
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int OpenDevice(string path, int flags);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsTerminal(int descriptor);

    [LibraryImport("libc", EntryPoint = "flock")]
    private static partial int Lock(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(int descriptor, nuint request, Span<uint> argument);
}
