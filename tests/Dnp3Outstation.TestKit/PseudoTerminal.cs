using System.ComponentModel;
using System.Globalization;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>
/// A serial line without hardware: the product opens <see cref="Path"/>, and the test talks through <see cref="Stream"/>.
/// Disposing of it is like unplugging the adapter.
/// </summary>
public sealed class PseudoTerminal : IDisposable
{
    private const int ReadWriteNoControlCloseOnExec = 0x2 | 0x100 | 0x80000;

    // Held open so that the test's end does not hang up while the product has the device closed.
    private readonly SafeFileHandle _device;

    /// <summary>Opens a raw pseudo-terminal. Skips the calling test except on Linux.</summary>
    public PseudoTerminal()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "pseudo-terminals are used on Linux only");
        var controller = Check(posix_openpt(ReadWriteNoControlCloseOnExec));
        Check(unlockpt(controller));
        var name = new byte[64];
        Assert.Equal(0, ptsname_r(controller, name, name.Length));
        Path = Encoding.ASCII.GetString(name).TrimEnd('\0');
        var device = Check(open(name, ReadWriteNoControlCloseOnExec));
        _device = new SafeFileHandle(device, ownsHandle: true);

        var termios = new byte[256];
        Check(tcgetattr(device, termios));
        cfmakeraw(termios);
        Check(tcsetattr(device, 0, termios));
        Stream = new DescriptorStream(new Socket(new SafeSocketHandle(controller, ownsHandle: true)));
    }

    /// <summary>The device, such as /dev/pts/3.</summary>
    public string Path { get; }

    /// <summary>The far end of the line. Reads can be cancelled.</summary>
    public Stream Stream { get; }

    /// <summary>A null-modem cable to another terminal, for two programs that each open a device. Ends with either.</summary>
    public Task JoinAsync(PseudoTerminal other) => Task.WhenAny(Stream.CopyToAsync(other.Stream), other.Stream.CopyToAsync(Stream));

    /// <summary>Copies this process's descriptors of the device, as a fork does.</summary>
    public List<SafeFileHandle> CopyDescriptors() =>
    [
        .. new DirectoryInfo("/proc/self/fd").GetFileSystemInfos()
            .Where(link => link.LinkTarget == Path)
            .ToList()
            .Select(link => new SafeFileHandle(Check(dup(int.Parse(link.Name, CultureInfo.InvariantCulture))), ownsHandle: true)),
    ];

    public void Dispose()
    {
        Stream.Dispose();
        _device.Dispose();
    }

    private static int Check(int result) => result >= 0 ? result : throw new Win32Exception(Marshal.GetLastPInvokeError());

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int dup(int descriptor);

    [DllImport("libc")]
    private static extern int ptsname_r(int descriptor, byte[] name, nint size);

    [DllImport("libc", SetLastError = true)]
    private static extern int open(byte[] path, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcgetattr(int descriptor, byte[] termios);

    [DllImport("libc")]
    private static extern void cfmakeraw(byte[] termios);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcsetattr(int descriptor, int when, byte[] termios);

    // Socket serves any descriptor that epoll can watch, which gives reads that can be cancelled. FileStream does not.
    private sealed class DescriptorStream(Socket socket) : Stream
    {
        public override bool CanRead => true;

        public override bool CanWrite => true;

        public override bool CanSeek => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) => socket.Receive(buffer.AsSpan(offset, count));

        public override void Write(byte[] buffer, int offset, int count) => socket.Send(buffer.AsSpan(offset, count));

        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
            socket.ReceiveAsync(buffer, cancellationToken);

        public override async ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
            await socket.SendAsync(buffer, cancellationToken);

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            socket.Dispose();
            base.Dispose(disposing);
        }
    }
}
