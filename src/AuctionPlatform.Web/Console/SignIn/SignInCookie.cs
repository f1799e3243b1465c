using System.Security.Cryptography;
using System.Text.Json;
using AuctionPlatform.EventStore.Sealing;
using AuctionPlatform.Server;
using Microsoft.AspNetCore.DataProtection;

namespace AuctionPlatform.Web.WebConsole.SignIn;

/// <summary>
/// Holds the visitor's own key, or the pass of its single sign-on, encrypted. There is no session to end: either is
/// judged again on every request.
/// </summary>
internal sealed class SignInCookie(IDataProtectionProvider protection, NodeSettings settings)
{
    private readonly Encrypted _key = new(NameFor("key", settings.MasterKey), protection.CreateProtector("sign-in"));

    // Bound to the provider, so that changing it or turning it off ends every pass.
    private readonly Encrypted _pass = new(
        NameFor("pass", settings.MasterKey),
        protection.CreateProtector("sign-on", $"{settings.SignOn?.Authority}", $"{settings.SignOn?.ClientId}")
    );

    /// <summary>Browsers share cookies between the ports of a host, so each installation names its own.</summary>
    public static string NameFor(string use, MasterKey masterKey) =>
        $"auction-{use}-{Convert.ToHexStringLower(masterKey.Derive("console/cookie-name"), 0, 4)}";

    public string? ReadKey(HttpContext context) => _key.Read(context);

    public SignOnPass? ReadPass(HttpContext context) =>
        _pass.Read(context) is { } json ? JsonSerializer.Deserialize<SignOnPass>(json) : null;

    public void Write(HttpContext context, string key)
    {
        _pass.Delete(context);
        _key.Write(context, key);
    }

    public void Write(HttpContext context, SignOnPass pass)
    {
        _key.Delete(context);
        _pass.Write(context, JsonSerializer.Serialize(pass));
    }

    public void Delete(HttpContext context)
    {
        _key.Delete(context);
        _pass.Delete(context);
    }

    private sealed class Encrypted(string name, IDataProtector protector)
    {
        private static readonly TimeSpan Lifetime = TimeSpan.FromHours(12);

        private readonly ITimeLimitedDataProtector _protector = protector.ToTimeLimitedDataProtector();

        public string? Read(HttpContext context)
        {
            try
            {
                return context.Request.Cookies[name] is { } value ? _protector.Unprotect(value) : null;
            }
            catch (CryptographicException)
            {
                return null;
            }
        }

        public void Write(HttpContext context, string text) =>
            context.Response.Cookies.Append(name, _protector.Protect(text, Lifetime), Options(context));

        public void Delete(HttpContext context)
        {
            if (context.Request.Cookies.ContainsKey(name))
            {
                context.Response.Cookies.Delete(name, Options(context));
            }
        }

        private static CookieOptions Options(HttpContext context) =>
            new()
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                Secure = context.Request.IsHttps,
            };
    }
}
