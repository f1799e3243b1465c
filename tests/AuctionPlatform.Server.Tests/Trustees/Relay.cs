using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using AuctionPlatform.Server.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Server.Tests.Trustees;

internal sealed record Asked(string Method, string Path, string Query, string? Key, string? Body, string? Once)
{
    public bool Is(string method, string ending) => Method == method && Path.EndsWith(ending, StringComparison.Ordinal);
}

/// <summary>A lying node: a listener on loopback that passes requests to a test's node, unless told otherwise.</summary>
internal sealed class Relay : IAsyncDisposable
{
    private readonly ConcurrentQueue<(Asked Asked, RawReply Reply)> _exchanges = new();
    private readonly TestNode _node;
    private readonly WebApplication _app;

    private Relay(TestNode node)
    {
        _node = node;
        Answer = PassAsync;
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(AnswerAsync);
    }

    public Func<Asked, Task<RawReply>> Answer { get; set; }

    public Uri Url => new(_app.Urls.Single());

    /// <summary>The flag that sends a command here.</summary>
    public string[] Via => ["--url", $"{Url}"];

    public static async Task<Relay> StartAsync(TestNode node)
    {
        var relay = new Relay(node);
        await relay._app.StartAsync();
        return relay;
    }

    public static RawReply Ok<T>(T body) => new(200, Asserts.Json(body), "application/json", null);

    public static RawReply Failure(int status = 500) => new(status, "", null, null);

    public Task<RawReply> PassAsync(Asked asked) =>
        _node.SendAsync(asked.Method, asked.Path + asked.Query, asked.Key, asked.Body, asked.Once);

    /// <summary>From now on, answers one kind of request itself. Earlier lies stay.</summary>
    public void On(string method, string ending, Func<Asked, Task<RawReply>> lie)
    {
        var otherwise = Answer;
        Answer = asked => asked.Is(method, ending) ? lie(asked) : otherwise(asked);
    }

    public void On(string method, string ending, RawReply lie) => On(method, ending, _ => Task.FromResult(lie));

    /// <summary>From now on, edits the node's replies to one kind of request.</summary>
    public void Edit(string method, string ending, Action<JsonNode> edit) => On(method, ending, async asked =>
        {
            var reply = await PassAsync(asked);
            var json = reply.Json;
            edit(json);
            return reply with { Text = json.ToJsonString() };
        });

    /// <summary>What has passed since the last call.</summary>
    public List<(Asked Asked, RawReply Reply)> Drain()
    {
        List<(Asked, RawReply)> passed = [.. _exchanges];
        _exchanges.Clear();
        return passed;
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var request = context.Request;
        using var reader = new StreamReader(request.Body);
        var body = await reader.ReadToEndAsync();
        var asked = new Asked(
            request.Method,
            request.Path,
            request.QueryString.Value ?? "",
            request.Headers.Authorization.ToString().Split(' ').ElementAtOrDefault(1),
            body is "" ? null : body,
            request.Headers["Idempotency-Key"]
        );
        var reply = await Answer(asked);
        _exchanges.Enqueue((asked, reply));
        context.Response.StatusCode = reply.Status;
        context.Response.ContentType = reply.MediaType;
        await context.Response.WriteAsync(reply.Text);
    }
}
