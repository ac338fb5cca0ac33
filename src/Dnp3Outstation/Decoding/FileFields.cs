using Dnp3Outstation.Files;

namespace Dnp3Outstation.Decoding;

/// <summary>Puts the fields of group 70 into words. Of a password and of a block's data it gives no content.</summary>
internal static class FileFields
{
    public static DecodedField[] Of(DecodedObject item)
    {
        if (FileCodec.Read(item.Variation, item.Octets.Span) is not { } file)
        {
            return [];
        }

        var name = Quoted("name", file.Name);
        var handle = new DecodedField("handle", file.Handle, $"0x{file.Handle:X8}");
        var size = DecodedField.Plain("size", file.Size);
        var blockSize = DecodedField.Plain("block size", file.BlockSize);
        var request = DecodedField.Plain("request", file.RequestId);
        var block = DecodedField.Plain("block", file.Block);
        var last = new DecodedField("last", file.IsLast ? 1 : 0, file.IsLast ? "yes" : "no");
        var status = DecodedField.Named("status", file.Status, (int)file.Status);
        var text = file.Text.Length == 0 ? null : Quoted("text", file.Text);
        var time = file.Time is { } stamp ? new DecodedField("time", stamp.Milliseconds, $"{stamp}") : null;
        var permissions =
            new DecodedField("permissions", (int)file.Permissions, Convert.ToString((int)file.Permissions, 8).PadLeft(3, '0'));
        DecodedField?[] fields = file.Variation switch
        {
            FileObject.Credentials => [Quoted("user", file.Name)],
            FileObject.Command =>
                [name, DecodedField.Named("mode", file.Mode, (int)file.Mode), size, blockSize, permissions, time, request],
            FileObject.CommandStatus => [handle, size, blockSize, request, status, text],
            FileObject.Transport => [handle, block, last, DecodedField.Plain("octets", file.Data.Length)],
            FileObject.TransportStatus => [handle, block, last, status, text],
            FileObject.Descriptor =>
                [name, new("type", file.IsDirectory ? 0 : 1, file.IsDirectory ? "directory" : "file"), size, permissions, time, request],
            _ => [name],
        };
        return [.. fields.OfType<DecodedField>()];
    }

    private static DecodedField Quoted(string name, string text) => new(name, null, PlainText.Quote(text));
}
