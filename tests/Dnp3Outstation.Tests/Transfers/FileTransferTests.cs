using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Files;
using Dnp3Outstation.TestKit;
using static Dnp3Outstation.Files.FileStatus;

namespace Dnp3Outstation.Tests.Transfers;

public sealed class FileTransferTests : FilePlant
{
    private readonly MemoryFiles _files =
        new() { IsWritable = true, TimeProvider = new Microsoft.Extensions.Time.Testing.FakeTimeProvider(Bench.Epoch) };

    public FileTransferTests() => _files.Set("a", "abcdef"u8);

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Content => Encoding.UTF8.GetString(_files.Get("a")!);

    [Fact]
    public async Task It_is_off_by_default()
    {
        await Start();
        Master.Request(Open("a", ToRead)).ShouldBe("C0 81 0001");
        Master.Request(Read(0)).ShouldBe("C1 81 0002");
        Master.Request(Write(0, "x")).ShouldBe("C2 81 0002");
    }

    [Fact]
    public async Task A_file_is_read_in_order_and_a_repeated_block_is_the_same_although_the_file_has_changed()
    {
        await StartWithFiles(_files);
        Master.Request(Open("/a", ToRead)).ShouldBe($"C0 81 0000 4604 5B 01 0D00 {First} 06000000 0400 3412 00");
        Master.Request(Read(0)).ShouldBe($"C1 81 0000 4605 5B 01 0C00 {First} 00000000 61626364");
        _files.Set("a", "other"u8);
        Master.Ask("C1" + Read(0)).ShouldBe($"C1 81 0000 4605 5B 01 0C00 {First} 00000000 61626364");
        Expect(BlockOutOfSequence, Read(2));
        Master.Request(Read(1)).ShouldBe($"C3 81 0000 4605 5B 01 0A00 {First} 01000080 6566");
        Expect(BlockOutOfSequence, Read(2), Read(0));
        Master.Request(Close()).ShouldBe($"C6 81 0000 4604 5B 01 0D00 {First} 00000000 0000 3512 00");
        Expect(InvalidHandle, Read(1), Close());
    }

    [Fact]
    public async Task Information_has_the_name_as_asked_and_is_decoded()
    {
        await StartWithFiles(_files);
        var answer = Master.Request("1C" + Sized(7, "1400 0200 0000 00000000 000000000000 0000 0700 5C61"));
        answer.ShouldBe($"C0 81 0000 4607 5B 01 1600 1400 0200 0100 06000000 {T0} B601 0700 5C61");
        DecodedFragment.Decode(answer)!.Objects.Single().ToString().Should()
            .Be("g70v7 [0] name \"\\a\", type file, size 6, permissions 666, time 2020-01-01T00:00:00.000Z, request 7");
        DecodedFragment.Decode(Hex.Parse("C0 1D" + Sized(2, "0C00 0100 0D00 0200 00000000 75 7077")))!.Objects.Single().ToString()
            .Should().Be("g70v2 [0] user \"u\"");
    }

    [Theory]
    [InlineData(ToWrite, "12345")]
    [InlineData(ToAppend, "abcdef12345")]
    public async Task A_write_shows_only_at_its_close_and_a_repeated_block_counts_once(int mode, string expected)
    {
        await StartWithFiles(_files);
        Do(Open("a", mode), Write(0, "1234"), Write(0, "1234"));
        Master.Request(Write(1, "5", isLast: true)).ShouldBe($"C3 81 0000 4606 5B 01 0900 {First} 01000080 00");
        Content.Should().Be("abcdef");
        Do(Close());
        Content.Should().Be(expected);
    }

    [Theory]
    [InlineData("skipped", BlockOutOfSequence)]
    [InlineData("changed", BlockOutOfSequence)]
    [InlineData("long", InvalidBlockSize)]
    [InlineData("beyond", BufferOverrun)]
    [InlineData("closed", Fatal)]
    [InlineData("aborted", Success)]
    public async Task A_write_that_goes_wrong_ends_and_leaves_the_old_file(string fault, FileStatus status)
    {
        await StartWithFiles(_files);
        Do(Open("a", ToWrite, size: 6), Write(0, "1234"));
        Expect(status, fault switch
        {
            "skipped" => Write(2, "56", isLast: true),
            "changed" => Write(0, "4321"),
            "long" => Write(1, "56789"),
            "beyond" => Write(1, "567", isLast: true),
            "closed" => Close(),
            _ => "1E" + Close()[2..],
        });
        Expect(InvalidHandle, Write(1, "56", isLast: true), Close());
        Content.Should().Be("abcdef");
    }

    [Fact]
    public async Task Sizes_handles_and_idle_time_are_limited()
    {
        await StartWithFiles(_files);
        Expect(BufferOverrun, Open("a", ToWrite, size: 21));
        Do(Open("a", ToAppend), Write(0, "1234"), Write(1, "1234"), Write(2, "1234"), Open("a", ToRead));
        Expect(TooManyOpen, Open("a", ToRead));
        Bench.Advance(59_999);
        Expect(BufferOverrun, Write(3, "123"));
        Bench.Advance(1);
        Expect(HandleExpired, Read(0, Second));
        Expect(InvalidMode, Open("a", 0), Open("a", 4));
        Do(Delete("a"));
        Expect(NotFound, Delete("a"), Open("a", ToRead), Open("no/b", ToWrite));
    }

    [Fact]
    public async Task A_master_goes_on_after_a_lost_connection_or_starts_again_and_a_retried_close_gets_its_answer()
    {
        await StartWithFiles(_files);
        Do(Open("a", ToWrite), Write(0, "1234"));
        StatusOf(Bench.Connect().Request(Write(1, "5678"))).Should().Be(Success);

        var third = Bench.Connect();
        StatusOf(third.Ask("C5" + Open("a", ToWrite))).Should().Be(Success);
        StatusOf(third.Ask("C6" + Write(2, "9"))).Should().Be(InvalidHandle);
        StatusOf(third.Ask("C7" + Write(0, "new", isLast: true, Second))).Should().Be(Success);
        StatusOf(third.Ask("C8" + Close(Second))).Should().Be(Success);
        StatusOf(Bench.Connect().Ask("C8" + Close(Second))).Should().Be(Success);
        Content.Should().Be("new");
    }

    [Fact]
    public async Task One_master_cannot_use_or_disturb_the_file_of_another()
    {
        await StartWithFiles(_files, builder => builder.AddMaster(1).AddMaster(2));
        var other = Bench.Connect(2);
        Do(Open("a", ToWrite), Open("a", ToRead));
        StatusOf(other.Request(Write(0, "x"))).Should().Be(InvalidHandle);
        StatusOf(other.Request(Close())).Should().Be(InvalidHandle);
        StatusOf(other.Request(Open("./a", ToWrite))).Should().Be(Locked);
        StatusOf(other.Request(Delete("a"))).Should().Be(Locked);
        StatusOf(other.Request(Open("a", ToRead))).Should().Be(Success);
        Do(Write(0, "mine", isLast: true), Close());
    }

    [Fact]
    public async Task Malformed_and_broadcast_requests_do_nothing()
    {
        await StartWithFiles(_files);
        string[] malformed = ["1B", Delete("a")[..^2], Delete("a") + "00", Delete("a").Replace("1A00", "1B00"), "1B" + Sized(3, "1A00")];
        malformed.Should().AllSatisfy(request => Master.Request(request).ShouldBe("?? 81 0004"));
        Master.Request("1B" + Close()[2..]).ShouldBe("?? 81 0002");
        Do(Open("b", ToWrite));
        Master.Send("C0" + Delete("a"), to: 0xFFFD);
        Master.Send("C1" + Write(0, "x", isLast: true), to: 0xFFFD);
        Master.Request(ReadBinary0);
        Expect(Fatal, Close());
        Content.Should().Be("abcdef");
    }

    [Fact]
    public async Task A_stalled_file_system_delays_nothing_else_and_what_it_opens_too_late_is_discarded()
    {
        var slow = new SlowFiles();
        await StartWithFiles(slow);
        Master.Request(Open("a", ToWrite)).Should().BeEmpty();
        Master.Request("05" + Crob(0)).ShouldBe($"C1 81 0000 {Crob(0)}");
        Master.Request("07 1400 06").ShouldBe("C2 81 0000");
        Master.Request(ReadBinary0).ShouldStartWith("C3 81 0000 0102");
        Bench.Advance(4000);
        Master.Request(Open("a", ToWrite)).Should().BeEmpty();
        Bench.Advance(4000);
        StatusOf(Master.Next()).Should().Be(Fatal);

        slow.Created.SetResult(slow);
        await Outstation.StopAsync(Cancel);
        slow.Disposals.Should().Be(2);
    }

    [Fact]
    public async Task A_failure_is_logged_and_its_text_is_kept_from_the_master()
    {
        var failing = new SlowFiles();
        failing.Created.SetResult(failing);
        await StartWithFiles(failing);
        Do(Open("a", ToWrite));
        var answer = Master.Request(Write(0, "x"));
        StatusOf(answer).Should().Be(Fatal);
        Encoding.UTF8.GetString(answer).Should().NotContain("/srv");
        Bench.Log.Lines.Should().Contain(line => line.Contains("/srv/private"));
        failing.Disposals.Should().Be(1);
    }

    [Fact]
    public async Task The_device_profile_is_offered_and_cannot_be_replaced_and_a_directory_is_listed()
    {
        _files.Set("logs/é.csv", "1"u8);
        await StartWithFiles(_files);
        var profile = await Master.Typed.ReadFileAsync("/dnpDP.xml", Cancel);
        profile.Should().Equal(Describing.DeviceProfileXml.Create(Outstation));
        Encoding.UTF8.GetString(profile).Should().Contain("fileTransfer");
        (await Master.Typed.ListFilesAsync("/", new() { BlockSize = 7 }, Cancel))
            .Select(entry => (entry.Name, entry.IsDirectory, entry.Size))
            .Should().Equal(("a", false, 6), ("logs", true, 1));
        Expect(PermissionDenied, Open("dnpdp.xml", ToWrite), Delete("dnpDP.xml"), Delete("logs"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Under_authentication_only_a_user_with_the_right_transfers_files(bool isAggressive)
    {
        var key = SecretKey.Generate(16);
        UserOptions[] users =
        [
            new() { UpdateKey = key }, new() { Number = 2, UpdateKey = key, Role = UserRole.Operator },
            new() { Number = 3, UpdateKey = key, Role = UserRole.SecurityAuditor },
        ];
        await Start(builder => builder.Configure(options => options with { Files = new() { Files = _files } })
            .ConfigureMasters(options => options with { Authentication = new() { Users = users } }));
        var master = Master.Typed;
        await Assert.ThrowsAsync<NotAuthenticatedException>(() => master.ReadFileAsync("a", Cancel));
        Bench.Advance(30_000); // Until the challenge has timed out.
        await master.AuthenticateAsync(new() { Number = 2, UpdateKey = key }, Cancel);
        await Assert.ThrowsAsync<NotAuthenticatedException>(() => master.ReadFileAsync("a", Cancel));
        await master.AuthenticateAsync(new() { Number = 3, UpdateKey = key }, Cancel);
        (await master.ReadFileAsync("a", Cancel)).Should().HaveCount(6);
        await Assert.ThrowsAsync<NotAuthenticatedException>(() => master.WriteFileAsync("a", [1], Cancel));

        await master.AuthenticateAsync(new() { UpdateKey = key, AggressiveMode = isAggressive }, Cancel);
        byte[] content = [.. Enumerable.Range(0, 5000).Select(n => (byte)(n % 251))];
        await master.WriteFileAsync("a", new MemoryStream(content), new() { BlockSize = 65_000 }, Cancel);
        (await master.ReadFileAsync("a", Cancel)).Should().Equal(content);
        Bench.Log.Lines.Should().Contain(line => line.Contains("user 1") && line.Contains("write \"a\" -> Success"));
    }

    private sealed class SlowFiles : IOutstationFiles, IFileUpload
    {
        private int _disposals;

        public TaskCompletionSource<IFileUpload> Created { get; } = new();

        public int Disposals => _disposals;

        public ValueTask<FileEntry?> FindAsync(FileRequest request, CancellationToken cancellationToken) => default;

        public ValueTask<IReadOnlyList<FileEntry>> ListAsync(FileRequest request, CancellationToken cancellationToken) => new([]);

        public ValueTask<Stream> OpenReadAsync(FileRequest request, CancellationToken cancellationToken) => new(Stream.Null);

        public ValueTask<IFileUpload> CreateAsync(FileRequest request, CancellationToken cancellationToken) => new(Created.Task);

        public ValueTask WriteAsync(ReadOnlyMemory<byte> octets, CancellationToken cancellationToken) =>
            throw new IOException("/srv/private");

        public ValueTask CommitAsync(CancellationToken cancellationToken) => default;

        public ValueTask DisposeAsync()
        {
            Interlocked.Increment(ref _disposals);
            return default;
        }
    }
}
