using System.Net;
using System.Text.RegularExpressions;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.WebConsole;

/// <summary>A browser reduced to its cookies and forms, for what needs no rendering.</summary>
internal sealed class Visitor : IDisposable
{
    private readonly HttpClient _http;

    public Visitor(Uri site)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            CookieContainer = Cookies,
        };
        _http = new(handler) { BaseAddress = site };
    }

    public CookieContainer Cookies { get; } = new();

    public static async Task<Visitor> SignInAsync(TestNode node, string key)
    {
        var visitor = new Visitor(node.Url);
        Assert.Equal(303, (await visitor.PostAsync("/sign-in", ("key", key))).Status);
        return visitor;
    }

    public async Task<Reply> GetAsync(string path) => await ReadAsync(await _http.GetAsync(path));

    /// <summary>Posts with a token that was made for this visitor.</summary>
    public async Task<Reply> PostAsync(string path, params (string Name, string Value)[] fields) =>
        await SendAsync(path, [("token", (await GetAsync("/")).Field("token")), .. fields]);

    /// <summary>Posts the form for a new round, and again if it only stops to say who will set the price.</summary>
    public async Task<Reply> CreateRoundAsync(params (string Name, string Value)[] fields)
    {
        var reply = await PostAsync("/new-round", fields);
        var noted = reply.Field("noted");
        return noted.StartsWith("With ", StringComparison.Ordinal)
            ? await PostAsync("/new-round", [.. fields, ("noted", noted)])
            : reply;
    }

    public async Task<Reply> SendAsync(string path, params (string Name, string Value)[] fields)
    {
        using var form = new FormUrlEncodedContent(
            fields.Select(field => KeyValuePair.Create(field.Name, field.Value))
        );
        return await ReadAsync(await _http.PostAsync(path, form));
    }

    public async Task<StreamReader> FollowAsync() => new(await _http.GetStreamAsync("/feed"));

    public void Dispose() => _http.Dispose();

    public static async Task<Reply> ReadAsync(HttpResponseMessage response)
    {
        using (response)
        {
            return new(
                (int)response.StatusCode,
                await response.Content.ReadAsStringAsync(),
                response
                    .Headers.Concat(response.Content.Headers)
                    .ToDictionary(header => header.Key, header => string.Join('\n', header.Value))
            );
        }
    }
}

internal sealed record Reply(int Status, string Html, Dictionary<string, string> Headers)
{
    public string Decoded => WebUtility.HtmlDecode(Html);

    /// <summary>The key that the page shows once.</summary>
    public string NewKey => Decoded.Split("id=\"new-key\">")[1].Split('<')[0];

    /// <summary>What a field of the page's forms holds; empty if it is absent.</summary>
    public string Field(string name)
    {
        var input = Regex.Match(Html, $"<input [^>]*name=\"{name}\"[^>]*>").Value;
        var value =
            input.Length > 0
                ? Regex.Match(input, " value=\"([^\"]*)\"")
                : Regex.Match(Html, $"<textarea [^>]*name=\"{name}\"[^>]*>([^<]*)");
        return WebUtility.HtmlDecode(value.Groups[1].Value);
    }

    public void Has(int status, string words)
    {
        Assert.True(status == Status, $"Expected {status}, got {Status}: {Html}");
        Assert.True(Decoded.Contains(words, StringComparison.Ordinal), $"No '{words}' in {Decoded}");
    }
}
