using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using AuctionPlatform.Testing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace AuctionPlatform.Server.Tests.Webhooks;

/// <summary>The test's own listener on loopback. It keeps every request, and answers 200 unless told otherwise.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly ConcurrentQueue<Received> _requests = new();
    private readonly WebApplication _app;

    private Receiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        _app = builder.Build();
        _app.Run(async context =>
        {
            using var body = new MemoryStream();
            await context.Request.Body.CopyToAsync(body);
            var headers = context.Request.Headers.ToDictionary(
                header => header.Key,
                header => header.Value.ToString(),
                StringComparer.OrdinalIgnoreCase
            );
            var answer = Answer(context);
            _requests.Enqueue(new(context.Request.Path, headers, body.ToArray()));
            context.Response.StatusCode = await answer;
        });
    }

    public Func<HttpContext, Task<int>> Answer { get; set; } = _ => Task.FromResult(200);

    public static async Task<Receiver> StartAsync()
    {
        var receiver = new Receiver();
        await receiver._app.StartAsync();
        return receiver;
    }

    public Uri Url(string path) => new(_app.Urls.Single() + path);

    public void AnswerWith(int status) => Answer = _ => Task.FromResult(status);

    public List<Received> At(string path) => [.. _requests.Where(request => request.Path == path)];

    public async Task<List<Received>> WaitForAsync(string path, int count)
    {
        await Wait.UntilAsync($"{path} has had {count} requests", () => At(path).Count >= count);
        return At(path);
    }

    public ValueTask DisposeAsync() => _app.DisposeAsync();
}

internal sealed record Received(string Path, Dictionary<string, string> Headers, byte[] Body)
{
    public string Text => Encoding.UTF8.GetString(Body);

    public JsonNode Json => JsonNode.Parse(Body)!;

    public string Id => Headers["webhook-id"];

    /// <summary>Such as "round.created spring".</summary>
    public string News => $"{Json["type"]} {Json["subject"]}";

    public void IsSignedWith(string secret)
    {
        var key = Convert.FromBase64String(secret["whsec_".Length..]);
        var signature = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{Id}.{Headers["webhook-timestamp"]}.{Text}"));
        Assert.Equal($"v1,{Convert.ToBase64String(signature)}", Headers["webhook-signature"]);
    }
}
