using Dnp3Outstation.Files;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Interop.Tests;

public sealed class WiresharkFileTests
{
    [Fact]
    public async Task Wireshark_reads_the_file_objects_of_the_outstation_and_the_test_master_with_our_values()
    {
        var cancel = TestContext.Current.CancellationToken;
        var files = new MemoryFiles { IsWritable = true };
        List<byte[]> frames = [];
        await using var bench =
            await Bench.StartAsync(builder => builder.Configure(options => options with { Files = new() { Files = files } }));
        using var watching = bench.Outstation.ObserveTraffic(notice =>
            frames.AddRange(notice.Kind == Handlers.TrafficKind.Frame ? [notice.Octets.ToArray()] : []));
        await bench.Master.Typed.WriteFileAsync("a.txt", new MemoryStream("hello"u8.ToArray()), new() { BlockSize = 3 }, cancel);
        await bench.Master.Typed.ReadFileAsync("a.txt", Stream.Null, new() { BlockSize = 100 }, cancel);
        await Assert.ThrowsAsync<FileTransferException>(() => bench.Master.Typed.ReadFileAsync("none", cancel));

        var read = await Wireshark.FileFieldsAsync(frames);

        // Wireshark 4.0 takes the permissions from the object's size prefix, in a frame made by hand too, so those are left out.
        // Handles count from the low 32 bits of the bench's time.
        var handle = $"handle={0x5E66E801}";
        read.Should().HaveCount(16);
        read.SelectMany(fields => fields).Should().AllSatisfy(field => field.Should().MatchRegex(@"^[\w.]+="));
        read[0].Should().Contain(["name=a.txt", "size=5", "mode=2", "maxblock=3"]);
        read[1].Should()
            .Contain([handle, "maxblock=3", "status=0", read[0].Single(field => field.StartsWith("reqID", StringComparison.Ordinal))]);
        read[4].Should().Contain([handle, "blocknum=1", "data=6c:6f"]);
        read[5].Should().Contain([handle, "blocknum=1", "status=0"]);
        read[9].Should().Contain([$"handle={0x5E66E802}", "size=5", "maxblock=100"]);
        read[11].Should().Contain(["blocknum=0", "data=68:65:6c:6c:6f"])
            .And.Contain(field => field == "lastblock=1" || field == "lastblock=True");
        read[15].Should().Contain(["handle=0", "status=3"]);
    }
}
