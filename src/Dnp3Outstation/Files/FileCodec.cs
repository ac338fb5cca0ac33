using System.Buffers.Binary;
using System.Text;
using Dnp3Outstation.Objects;
using static Dnp3Outstation.Files.FileObject;

namespace Dnp3Outstation.Files;

/// <summary>The layouts of group 70. Integers are little-endian, and an offset counts from the object's first octet.</summary>
internal static class FileCodec
{
    /// <summary>Group, variation, qualifier 5B, a count of one, and the object's size.</summary>
    public const int HeaderSize = 6;

    /// <summary>The handle and the number that come before a block's data.</summary>
    public const int TransportSize = 8;

    private const int CredentialsSize = 12, CommandSize = 26, CommandStatusSize = 13, TransportStatusSize = 9, DescriptorSize = 20;
    private const uint LastBlock = 1u << 31;
    private const int PermissionBits = 0x1FF;

    /// <summary>Reads objects that are one header with one object, and nothing more. Null if they are anything else.</summary>
    public static FileObject? ReadWithHeader(ReadOnlySpan<byte> objects) =>
        objects is [Group, var variation, (byte)Qualifier.FreeFormat, 1, _, _, .. var body] && U16(objects, 4) == body.Length
            ? Read(variation, body)
            : null;

    /// <summary>Null for an unknown variation, an object that is too short, or a name that lies outside it.</summary>
    public static FileObject? Read(int variation, ReadOnlySpan<byte> body) => variation switch
    {
        Credentials when NameIn(body, CredentialsSize) is { } name => new(variation) { Name = name },
        Command when NameIn(body, CommandSize) is { } name => new(variation)
        {
            Name = name,
            Time = TimeAt(body, 4),
            Permissions = (UnixFileMode)(U16(body, 10) & PermissionBits),
            Size = U32(body, 16),
            Mode = (FileOpenMode)U16(body, 20),
            BlockSize = U16(body, 22),
            RequestId = U16(body, 24),
        },
        FileObject.CommandStatus when body.Length >= CommandStatusSize => new(variation)
        {
            Handle = U32(body, 0),
            Size = U32(body, 4),
            BlockSize = U16(body, 8),
            RequestId = U16(body, 10),
            Status = (FileStatus)body[12],
            Text = Encoding.UTF8.GetString(body[CommandStatusSize..]),
        },
        FileObject.Transport when body.Length >= TransportSize =>
            ReadBlock(variation, body) with { Data = body[TransportSize..].ToArray() },
        TransportStatus when body.Length >= TransportStatusSize =>
            ReadBlock(variation, body) with { Status = (FileStatus)body[8], Text = Encoding.UTF8.GetString(body[TransportStatusSize..]) },
        Descriptor when NameIn(body, DescriptorSize) is { } name => new(variation)
        {
            Name = name,
            IsDirectory = U16(body, 4) == 0,
            Size = U32(body, 6),
            Time = TimeAt(body, 10),
            Permissions = (UnixFileMode)(U16(body, 16) & PermissionBits),
            RequestId = U16(body, 18),
        },
        Specification => new(variation) { Name = Encoding.UTF8.GetString(body) },
        _ => null,
    };

    /// <summary>Reads a directory's content, which is descriptors end to end. Null if one is damaged.</summary>
    public static List<FileObject>? ReadDirectory(ReadOnlySpan<byte> content)
    {
        List<FileObject> entries = [];
        while (!content.IsEmpty)
        {
            if (Read(Descriptor, content) is not { } entry)
            {
                return null;
            }

            entries.Add(entry);
            content = content[Math.Max(DescriptorSize, U16(content, 2) == 0 ? 0 : U16(content, 0) + U16(content, 2))..];
        }

        return entries;
    }

    public static byte[] WriteWithHeader(FileObject item)
    {
        var body = Write(item);
        return [Group, (byte)item.Variation, (byte)Qualifier.FreeFormat, 1, .. Octets(body.Length, 2), .. body];
    }

    /// <summary>Writes one of variations 3 to 7.</summary>
    public static byte[] Write(FileObject item)
    {
        var name = Encoding.UTF8.GetBytes(item.Name);
        byte[] timeAndPermissions = [.. Octets(item.Time?.Milliseconds ?? 0, Variation.TimeSize), .. Octets((int)item.Permissions, 2)];
        byte[] block = [.. Octets(item.Handle, 4), .. Octets((uint)item.Block | (item.IsLast ? LastBlock : 0), 4)];
        byte[] status = [(byte)item.Status, .. Encoding.UTF8.GetBytes(item.Text)];
        var size = Octets(item.Size, 4);
        var blockSize = Octets(item.BlockSize, 2);
        var request = Octets(item.RequestId, 2);
        return item.Variation switch
        {
            Command =>
            [
                CommandSize, 0, .. Octets(name.Length, 2), .. timeAndPermissions, 0, 0, 0, 0, .. size, .. Octets((int)item.Mode, 2),
                .. blockSize, .. request, .. name,
            ],
            FileObject.CommandStatus => [.. Octets(item.Handle, 4), .. size, .. blockSize, .. request, .. status],
            FileObject.Transport => [.. block, .. item.Data.Span],
            TransportStatus => [.. block, .. status],
            Descriptor =>
            [
                DescriptorSize, 0, .. Octets(name.Length, 2), .. Octets(item.IsDirectory ? 0 : 1, 2), .. size, .. timeAndPermissions,
                .. request, .. name,
            ],
            _ => throw new ArgumentOutOfRangeException(nameof(item)),
        };
    }

    private static FileObject ReadBlock(int variation, ReadOnlySpan<byte> body) =>
        new(variation) { Handle = U32(body, 0), Block = (int)(U32(body, 4) & ~LastBlock), IsLast = U32(body, 4) >= LastBlock };

    // The offset of an empty name means nothing, and some masters send 0.
    private static string? NameIn(ReadOnlySpan<byte> body, int fixedSize) => body.Length < fixedSize ? null
        : U16(body, 2) == 0 ? ""
        : U16(body, 0) < fixedSize || U16(body, 0) + U16(body, 2) > body.Length ? null
        : Encoding.UTF8.GetString(body.Slice(U16(body, 0), U16(body, 2)));

    private static Timestamp? TimeAt(ReadOnlySpan<byte> body, int at) =>
        (U32(body, at) | ((long)U16(body, at + 4) << 32)) is > 0 and var milliseconds ? new Timestamp(milliseconds) : null;

    private static int U16(ReadOnlySpan<byte> body, int at) => BinaryPrimitives.ReadUInt16LittleEndian(body[at..]);

    private static uint U32(ReadOnlySpan<byte> body, int at) => BinaryPrimitives.ReadUInt32LittleEndian(body[at..]);

    private static byte[] Octets(long value, int count)
    {
        Span<byte> octets = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(octets, value);
        return octets[..count].ToArray();
    }
}
