using System.Net.Sockets;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Channels.Tests;

/// <summary>The poller holds back what is sent during a receive, until it has served the other sockets that were ready.</summary>
public sealed class GatheredSendTests
{
    [Fact]
    public async Task An_answer_still_leaves_when_the_connection_is_closed_right_after_it()
    {
        await using var served = await Served.OpenAsync(connection =>
        {
            connection.Send([0xAA]);
            connection.Close("enough");
        });

        await served.Master.SendAsync("01");

        await served.Master.ExpectAsync("AA");
        await served.Master.ExpectClosedAsync();
    }

    [Fact]
    public async Task Answers_that_exceed_the_queue_together_are_offered_to_the_socket_in_order()
    {
        var octets = new byte[12_000];
        new Random(1).NextBytes(octets);
        await using var served = await Served.OpenAsync(
            connection => Array.ForEach([.. octets.Chunk(1500)], chunk => connection.Send(chunk)), new() { MaxQueuedOctets = 4096 });

        await served.Master.SendAsync("01");

        (await served.Master.TakeAsync(octets.Length)).Should().Equal(octets);
    }

    [Fact]
    public async Task An_answer_larger_than_the_socket_takes_arrives_whole()
    {
        var octets = new byte[3_000_000];
        new Random(1).NextBytes(octets);
        await using var served = await Served.OpenAsync(connection => connection.Send(octets));

        await served.Master.SendAsync("01");

        (await served.Master.TakeAsync(octets.Length)).AsSpan().SequenceEqual(octets).Should().BeTrue();
    }

    [Fact]
    public async Task Two_answers_to_one_request_allocate_nothing()
    {
        var response = new byte[5000];
        long allocated = 0;
        await using var served = await Served.OpenAsync(connection =>
        {
            allocated = GC.GetAllocatedBytesForCurrentThread();
            connection.Send([0xAA]);
            connection.Send(response);
        });

        // Other tests' connections share the thread and allocate on it, but they cannot do so between every two exchanges.
        await UntilAsync(() => Exchange() == Exchange());

        long Exchange()
        {
            served.Master.WriteByte(1);
            served.Master.ReadExactly(new byte[1 + response.Length]);
            return allocated;
        }
    }

    [Fact]
    public async Task The_answer_to_a_restart_is_on_its_way_before_the_handler_runs()
    {
        NetworkStream? stream = null;
        var wasSent = new TaskCompletionSource<bool>();
        await using var feeder = await Wire.Feeder.StartAsync(builder =>
        {
            // On the poller's own thread, so that nothing that it holds back can leave meanwhile.
            builder.Services = builder.Services with { Dispatch = work => work() };
            builder.AddChannel(new TcpServerChannel("127.0.0.1:0")).OnRestart((_, _) =>
            {
                wasSent.SetResult(stream!.Socket.Poll(TimeSpan.FromSeconds(5), SelectMode.SelectRead));
                return default;
            });
        });
        await using var connected = await ConnectAsync(feeder.Listening);
        stream = connected;

        await stream.WriteAsync(PollFrames.Of("0D")[0], Cancel);

        (await wasSent.Task.Limited()).Should().BeTrue();
    }

    private sealed record Served(Channel Channel, NetworkStream Master) : IAsyncDisposable
    {
        public static async Task<Served> OpenAsync(Action<Connection> answer, TcpServerOptions? options = null)
        {
            var channel = new TcpServerChannel("127.0.0.1:0", options);
            await channel.OpenAsync(new(TimeProvider.System, new LogRecorder(), connection => new Answerer(connection, answer)), Cancel);
            return new(channel, await ConnectAsync(channel.LocalEndPoint));
        }

        public async ValueTask DisposeAsync()
        {
            await Master.DisposeAsync();
            await Channel.CloseAsync().AsTask().Limited();
        }
    }

    private sealed class Answerer(Connection connection, Action<Connection> answer) : IReceiver
    {
        public bool HasMaster => true;

        public void Receive(ReadOnlySpan<byte> octets) => answer(connection);

        public void EndOfBurst()
        {
        }

        public void Closed()
        {
        }
    }
}
